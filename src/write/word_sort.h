/* Sorts by a word of each key, in passes over its bytes, so that few whole keys are ever compared. Comparing
 * them all, each a miss in the CPU's cache, took three quarters of the time to create a file from shuffled
 * cells. */
#pragma once

#include "base/slice.h"

typedef struct {
    uint64_t word;
    size_t position;
} HfSortItem;

/* The eight bytes after the first `skipped`, with zeros for those that there are not. */
uint64_t hf_sort_word(HfSlice row, size_t skipped);

/* Stable. `compare` settles the order of items whose words are equal. */
void hf_sort_by_words(HfSortItem *items, size_t count, GCompareDataFunc compare, void *data);
