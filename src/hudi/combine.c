/* Lists of files and statistics add up. Of any other record, the newer stands alone. The result is the newer
 * record's bytes, with some fields replaced. */
#include "hudi/combine.h"

#include "avro/decode.h"
#include "value/decimal.h"

#include <math.h>

#define FILES "filesystemMetadata"
#define STATISTICS "ColumnStatsMetadata"

bool hf_hudi_is_metadata(const HfAvroType *type) {
    return type->kind == HF_AVRO_RECORD && g_str_has_suffix(type->name, "HoodieMetadataRecord");
}

static bool is_set(HfAvroDatum record, const char *flag) {
    HfAvroDatum field = hf_avro_branch(hf_avro_field(record, flag));
    return hf_avro_is(field, HF_AVRO_BOOLEAN) && hf_slice_is(field.bytes, "\1");
}

static bool read_long(HfAvroDatum datum, int64_t *number) {
    HfReader in = hf_reader(hf_avro_branch(datum).bytes);
    *number = hf_avro_read_long(&in);
    return hf_avro_is(datum, HF_AVRO_LONG) && hf_reader_done(&in);
}

bool hf_hudi_is_tombstone(HfAvroDatum record) {
    static const char *const parts[] = {STATISTICS, "BloomFilterMetadata", "SecondaryIndexMetadata"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (is_set(hf_avro_field(record, parts[i]), "isDeleted"))
            return true;
    return false;
}

/* Copies what is left of a record up to `part` of it, and passes over that. */
static bool copy_up_to(HfSlice *rest, HfSlice part, HfBuffer *out) {
    if (!part.size || !rest->size || part.data < rest->data)
        return false;
    size_t before = (size_t)(part.data - rest->data);
    hf_put(out, hf_slice_head(*rest, before));
    *rest = hf_slice_skip(*rest, before + part.size);
    return true;
}

typedef struct {
    HfSlice name;
    HfAvroDatum facts;
    bool is_newer;
} File;

static int compare_files(const void *left, const void *right) {
    const File *a = left, *b = right;
    int order = hf_slice_compare(a->name, b->name);
    return order ? order : HF_COMPARE(a->is_newer, b->is_newer);
}

static bool add_files(GArray *files, HfAvroDatum map, bool is_newer) {
    HfAvroReader reader = hf_avro_reader(map.bytes);
    for (uint64_t left = 0; hf_avro_is(map, HF_AVRO_MAP) && hf_avro_has_item(&reader.in, &left);) {
        File file = {.name = hf_avro_read_bytes(&reader.in), .is_newer = is_newer};
        file.facts = hf_avro_read(&reader, map.type->members[0].type);
        g_array_append_val(files, file);
    }
    return map.type && hf_reader_done(&reader.in);
}

/* A deletion cancels the file that it finds, and one that finds none stays for whatever lies below. A file
 * only grows, so the larger size is the later. */
static void put_file(const File *older, const File *newer, HfBuffer *out) {
    int64_t sizes[2] = {0};
    bool is_deletion = is_set(newer->facts, "isDeleted");
    if (older && is_deletion && !is_set(older->facts, "isDeleted"))
        return;
    hf_avro_put_long(out, 1);
    hf_avro_put_bytes(out, newer->name);
    HfSlice rest = newer->facts.bytes;
    HfAvroDatum size = hf_avro_branch(hf_avro_field(newer->facts, "size"));
    if (older && !is_deletion && read_long(hf_avro_field(older->facts, "size"), &sizes[0]) &&
        read_long(size, &sizes[1]) && copy_up_to(&rest, size.bytes, out))
        hf_avro_put_long(out, MAX(sizes[0], sizes[1]));
    hf_put(out, rest);
}

static bool combine_files(HfAvroDatum older, HfAvroDatum newer, HfSlice *rest, HfBuffer *out) {
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(File));
    unsigned branch = hf_avro_find_member(newer.type, "map");
    if (!add_files(files, hf_avro_branch(older), false) || !add_files(files, hf_avro_branch(newer), true) ||
        !copy_up_to(rest, newer.bytes, out))
        return false;
    g_array_sort(files, compare_files);
    if (newer.type->kind == HF_AVRO_UNION)
        hf_avro_put_long(out, branch);
    for (unsigned i = 0; i < files->len; i++) {
        const File *file = &g_array_index(files, File, i);
        bool is_pair = i + 1 < files->len && hf_slice_equal(file[0].name, file[1].name);
        put_file(is_pair ? file : NULL, file + is_pair, out);
        i += is_pair;
    }
    hf_avro_put_long(out, 0);
    return true;
}

/* Java compares strings by UTF-16, in which the characters from U+E000 to U+FFFF come after all others. */
static int compare_text(HfSlice a, HfSlice b) {
    size_t same = hf_slice_common_prefix(a, b);
    if (same >= a.size || same >= b.size)
        return HF_COMPARE(a.size, b.size);
    int left = a.data[same], right = b.data[same];
    return HF_COMPARE(left + (left == 0xEE || left == 0xEF ? 0x100 : 0),
                      right + (right == 0xEE || right == 0xEF ? 0x100 : 0));
}

/* Java's bytes have a sign. */
static int compare_binary(HfSlice a, HfSlice b) {
    size_t same = hf_slice_common_prefix(a, b);
    return same >= a.size || same >= b.size ? HF_COMPARE(a.size, b.size)
                                            : HF_COMPARE((int8_t)a.data[same], (int8_t)b.data[same]);
}

/* They have one scale, and no leading zeros. */
static int compare_decimals(HfDecimal a, HfDecimal b) {
    if (a.is_negative != b.is_negative)
        return a.is_negative ? -1 : 1;
    int order = HF_COMPARE(a.digits.size, b.digits.size);
    order = order ? order : hf_slice_compare(a.digits, b.digits);
    return a.is_negative ? -order : order;
}

/* In Java's order, NaN is the greatest and -0 is less than 0. */
static int compare_reals(double a, double b) {
    if (isnan(a) || isnan(b))
        return HF_COMPARE(isnan(a) != 0, isnan(b) != 0);
    return a != b ? HF_COMPARE(a, b) : HF_COMPARE(!signbit(a), !signbit(b));
}

static bool compare_wrapped(HfAvroDatum left, HfAvroDatum right, int *order) {
    g_auto(HfValues) values = {0};
    if (hf_avro_branch(left).type != hf_avro_branch(right).type ||
        !hf_add_avro(&values, hf_avro_field(left, "value")) ||
        !hf_add_avro(&values, hf_avro_field(right, "value")) || hf_values_count(&values) != 2)
        return false;
    const HfValue *a = hf_value_at(&values, 0), *b = hf_value_at(&values, 1);
    if (a->kind != b->kind)
        return false;
    if (a->kind == HF_TEXT || a->kind == HF_BINARY)
        *order = (a->kind == HF_TEXT ? compare_text : compare_binary)(hf_value_bytes(&values, a),
                                                                      hf_value_bytes(&values, b));
    else if (a->kind == HF_DECIMAL)
        *order = compare_decimals(hf_value_decimal(&values, a), hf_value_decimal(&values, b));
    else if (a->kind == HF_DOUBLE)
        *order = compare_reals(a->real, b->real);
    else
        *order = a->integer != b->integer ? HF_COMPARE(a->integer, b->integer)
                                          : HF_COMPARE(a->nanoseconds, b->nanoseconds);
    return true;
}

/* `side` is -1 for the lesser and 1 for the greater. */
static bool put_bound(HfAvroDatum older, HfAvroDatum newer, int side, HfSlice *rest, HfBuffer *out) {
    int order = hf_avro_is(older, HF_AVRO_NULL) ? -side : side;
    bool has_both = !hf_avro_is(older, HF_AVRO_NULL) && !hf_avro_is(newer, HF_AVRO_NULL);
    if ((has_both && !compare_wrapped(older, newer, &order)) || !copy_up_to(rest, newer.bytes, out))
        return false;
    hf_put(out, order * side > 0 ? older.bytes : newer.bytes);
    return true;
}

static bool put_sum(HfAvroDatum older, HfAvroDatum newer, HfSlice *rest, HfBuffer *out) {
    int64_t terms[2];
    if (!read_long(older, &terms[0]) || !read_long(newer, &terms[1]) ||
        !copy_up_to(rest, hf_avro_branch(newer).bytes, out))
        return false;
    hf_avro_put_long(out, (int64_t)((uint64_t)terms[0] + (uint64_t)terms[1]));
    return true;
}

/* From table version 9 on, bytes may stand for a value of another type, which has another order. */
static bool has_plain_bounds(HfAvroDatum statistics) {
    return !hf_avro_is(hf_avro_field(statistics, "valueType"), HF_AVRO_RECORD) ||
           !hf_avro_is(hf_avro_field(hf_avro_field(statistics, "minValue"), "value"), HF_AVRO_BYTES);
}

static bool combine_statistics(HfAvroDatum older, HfAvroDatum newer, HfSlice *rest, HfBuffer *out) {
    static const char *const sums[] = {"valueCount", "nullCount", "totalSize", "totalUncompressedSize"};
    bool ok = has_plain_bounds(newer) &&
              put_bound(hf_avro_field(older, "minValue"), hf_avro_field(newer, "minValue"), -1, rest, out) &&
              put_bound(hf_avro_field(older, "maxValue"), hf_avro_field(newer, "maxValue"), 1, rest, out);
    for (size_t i = 0; ok && i < G_N_ELEMENTS(sums); i++)
        ok = put_sum(hf_avro_field(older, sums[i]), hf_avro_field(newer, sums[i]), rest, out);
    return ok;
}

bool hf_hudi_combine(HfAvroDatum older, HfAvroDatum newer, HfBuffer *out) {
    HfSlice rest = newer.bytes;
    HfAvroDatum type = hf_avro_field(newer, "type"), statistics = hf_avro_field(newer, STATISTICS);
    HfAvroDatum old_files = hf_avro_field(older, FILES), files = hf_avro_field(newer, FILES);
    bool ok = type.type && hf_slice_equal(type.bytes, hf_avro_field(older, "type").bytes);
    if (ok && hf_avro_is(old_files, HF_AVRO_MAP))
        ok = files.type && combine_files(old_files, files, &rest, out);
    else if (ok && hf_avro_is(statistics, HF_AVRO_RECORD) && !is_set(statistics, "isTightBound"))
        ok = combine_statistics(hf_avro_field(older, STATISTICS), statistics, &rest, out);
    hf_put(out, rest);
    return ok;
}
