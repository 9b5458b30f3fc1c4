/* Finds by the indexes where a stretch of rows begins, so that a reverse scan can read it forward. */
#pragma once

#include "store/store.h"

/* Sets `first_row` so that the rows from it to `last_row` take about `size` bytes of uncompressed blocks. It
 * is no later than `last_row`, need not be a stored row, and is empty for the very beginning. */
bool hf_store_step_back(HfStore *store, const HfSelection *selection, HfSlice last_row, uint64_t size,
                        HfBuffer *first_row, GError **error);
