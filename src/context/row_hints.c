#include "context/row_hints.h"

enum { MAX_PREFIX_SIZE = 56 };

struct HfRowHints {
    uint32_t count, prefix_size;
    uint8_t prefix[MAX_PREFIX_SIZE];
    uint32_t words[];
};

static HfSlice prefix_of(const HfRowHints *hints) {
    return hf_slice(hints->prefix, hints->prefix_size);
}

static uint32_t word_of(const HfRowHints *hints, HfSlice row) {
    uint32_t word = 0;
    for (size_t i = hints->prefix_size; i < hints->prefix_size + sizeof word; i++)
        word = word << 8 | (i < row.size ? row.data[i] : 0);
    return word;
}

HfRowHints *hf_row_hints_new(uint32_t count, HfRowGetter *get, const void *data, size_t *size) {
    HfSlice first, row;
    if (!count || !get(data, 0, &first) || !get(data, count - 1, &row))
        return NULL;
    *size = sizeof(HfRowHints) + count * sizeof(uint32_t);
    g_autofree HfRowHints *hints = g_malloc(*size);
    hints->count = count;
    hints->prefix_size = (uint32_t)hf_slice_common_prefix(hf_slice_head(first, MAX_PREFIX_SIZE), row);
    if (hints->prefix_size)
        memcpy(hints->prefix, first.data, hints->prefix_size);
    for (uint32_t i = 0; i < count; i++) {
        if (!get(data, i, &row) || !hf_slice_has_prefix(row, prefix_of(hints)))
            return NULL;
        hints->words[i] = word_of(hints, row);
        if (i && hints->words[i] < hints->words[i - 1])
            return NULL;
    }
    return g_steal_pointer(&hints);
}

/* With no branch on the comparison, which no processor could predict. */
static uint32_t count_below(const HfRowHints *hints, uint64_t limit) {
    uint32_t start = 0;
    for (uint32_t left = hints->count; left > 1; left -= left / 2)
        start += hints->words[start + left / 2 - 1] < limit ? left / 2 : 0;
    return start + (hints->words[start] < limit);
}

void hf_row_hints_narrow(const HfRowHints *hints, HfSlice row, uint32_t *low, uint32_t *high) {
    int side = hf_slice_compare(hf_slice_head(row, hints->prefix_size), prefix_of(hints));
    if (side) {
        *low = *high = side < 0 ? 0 : hints->count;
        return;
    }
    uint64_t word = word_of(hints, row);
    *low = count_below(hints, word);
    *high = count_below(hints, word + 1);
}
