/* Four bytes of each of a block's rows, taken after the prefix that they all share. A search through these
 * touches a few adjacent cache lines, and leaves one or two whole keys to compare. For rows in byte order. */
#pragma once

#include "base/slice.h"

/* One allocation, for g_free(). */
typedef struct HfRowHints HfRowHints;

/* False if there is no such row. */
typedef bool HfRowGetter(const void *data, uint32_t number, HfSlice *row);

/* NULL unless there are rows and they are in order. `*size` is set to the bytes allocated. */
HfRowHints *hf_row_hints_new(uint32_t count, HfRowGetter *get, const void *data, size_t *size);

/* The rows before `*low` are less than `row`, and those from `*high` on are greater. */
void hf_row_hints_narrow(const HfRowHints *hints, HfSlice row, uint32_t *low, uint32_t *high);
