#include "write/word_sort.h"

enum { BYTE_VALUES = 256 };

uint64_t hf_sort_word(HfSlice row, size_t skipped) {
    uint8_t bytes[sizeof(uint64_t)] = {0};
    row = hf_slice_head(hf_slice_skip(row, skipped), sizeof bytes);
    hf_copy_bytes(bytes, row.data, row.size);
    return hf_load_64(bytes);
}

/* False, with nothing done, if that byte is the same in all. */
static bool distribute(const HfSortItem *from, HfSortItem *to, size_t count, unsigned shift) {
    size_t places[BYTE_VALUES] = {0};
    for (size_t i = 0; i < count; i++)
        places[(uint8_t)(from[i].word >> shift)]++;
    if (places[(uint8_t)(from->word >> shift)] == count)
        return false;
    for (size_t byte = 0, place = 0; byte < BYTE_VALUES; byte++) {
        place += places[byte];
        places[byte] = place - places[byte];
    }
    for (size_t i = 0; i < count; i++)
        to[places[(uint8_t)(from[i].word >> shift)]++] = from[i];
    return true;
}

static void sort_words(HfSortItem *items, size_t count) {
    g_autofree HfSortItem *spare = g_new(HfSortItem, count);
    bool is_in_spare = false;
    for (unsigned shift = 0; count && shift < 64; shift += 8)
        is_in_spare ^=
            is_in_spare ? distribute(spare, items, count, shift) : distribute(items, spare, count, shift);
    if (is_in_spare)
        memcpy(items, spare, count * sizeof *items);
}

/* GLib's sort is stable too. It is deprecated, but its successor needs GLib 2.82. */
static void sort_ties(HfSortItem *items, size_t count, GCompareDataFunc compare, void *data) {
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    g_qsort_with_data(items, (int)count, sizeof *items, compare, data);
    G_GNUC_END_IGNORE_DEPRECATIONS
}

void hf_sort_by_words(HfSortItem *items, size_t count, GCompareDataFunc compare, void *data) {
    sort_words(items, count);
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && items[end].word == items[start].word)
            end++;
        if (end - start > 1)
            sort_ties(items + start, end - start, compare, data);
    }
}
