/* Values of varying width end in a table of their offsets, the table's position, their count and a version.
 */
#include "value/phoenix_array.h"

#include "base/reader.h"

enum { TAIL_SIZE = 9 };
enum { SORTABLE = 1, SLOTS_WITH_RUNS_OF_NULLS = 2, SLOTS = 3 };

static bool open_table(HfPhoenixArray *array, HfSlice bytes) {
    HfReader tail = hf_reader(hf_slice_tail(bytes, TAIL_SIZE)), in = hf_reader(bytes);
    uint32_t position = hf_read_u32(&tail);
    int64_t count = (int32_t)hf_read_u32(&tail);
    *array = (HfPhoenixArray){
        .count = (uint32_t)ABS(count), .width = count < 0 ? 4 : 2, .version = hf_read_u8(&tail)};
    array->content = hf_read_bytes(&in, position);
    array->offsets = hf_read_bytes(&in, array->count * array->width);
    return !tail.failed && in.rest.size == TAIL_SIZE;
}

static int64_t offset_of(const HfPhoenixArray *array, uint32_t number) {
    HfReader in = hf_reader_at(array->offsets, number * array->width);
    if (array->width == 4)
        return (int32_t)hf_read_u32(&in);
    return (int16_t)hf_read_u16(&in) + (array->version == SORTABLE ? INT16_MAX : 0);
}

static bool cut(HfSlice content, int64_t start, int64_t end, HfSlice *part) {
    *part = hf_slice_skip(hf_slice_head(content, (size_t)end), (size_t)start);
    return start >= 0 && start <= end && (size_t)end <= content.size;
}

static bool starts_with_separator(HfSlice content, int64_t start) {
    return start >= 0 && (size_t)start < content.size &&
           (!content.data[start] || content.data[start] == 0xFF);
}

bool hf_phoenix_array_open(HfPhoenixArray *array, HfSlice bytes, size_t width) {
    if (bytes.size && !width)
        return open_table(array, bytes) && array->version == SORTABLE;
    *array = (HfPhoenixArray){
        .count = width ? (uint32_t)(bytes.size / width) : 0, .content = bytes, .width = width};
    return array->count * width == bytes.size;
}

/* One separator follows each element, and two more the last. */
bool hf_phoenix_array_element(const HfPhoenixArray *array, uint32_t number, HfSlice *element) {
    if (!array->version) {
        *element = hf_slice_head(hf_slice_skip(array->content, number * array->width), array->width);
        return true;
    }
    int64_t start = offset_of(array, number);
    int64_t end =
        number + 1 < array->count ? offset_of(array, number + 1) - 1 : (int64_t)array->content.size - 3;
    return cut(array->content, start, starts_with_separator(array->content, start) ? start : end, element);
}

/* A run is a separator and a count, at the offset of its last NULL. That of one NULL is 0xFF. */
static bool is_run_of_nulls(const HfPhoenixArray *array, uint32_t slot, HfSlice value) {
    int64_t start = offset_of(array, slot);
    return array->version == SLOTS_WITH_RUNS_OF_NULLS && starts_with_separator(array->content, start) &&
           ((slot && ABS(offset_of(array, slot - 1)) == start) || (value.size == 2 && value.data[1] == 0xFF));
}

bool hf_phoenix_slot(HfSlice cell, uint32_t slot, HfSlice *value, bool *is_present) {
    HfPhoenixArray array;
    if (!open_table(&array, cell) || (array.version != SLOTS && array.version != SLOTS_WITH_RUNS_OF_NULLS))
        return false;
    *is_present = slot < array.count && offset_of(&array, slot) >= 0;
    if (!*is_present)
        return true;
    int64_t end = slot + 1 < array.count ? ABS(offset_of(&array, slot + 1)) : (int64_t)array.content.size;
    bool ok = cut(array.content, offset_of(&array, slot), end, value);
    if (is_run_of_nulls(&array, slot, *value))
        *value = HF_EMPTY;
    return ok;
}
