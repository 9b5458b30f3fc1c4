/* Copies of cells, one after another in a buffer, for whoever needs them after the cursor has moved on. */
#pragma once

#include "format/cell.h"

/* The bytes that a copy takes. */
size_t hf_batch_size(const HfCell *cell);

/* Appends a copy of `cell`, whose position is the buffer's size before. */
void hf_batch_add(HfBuffer *batch, const HfCell *cell);

/* Sets `cell` to point into the copy at `position`, and returns the position of the next. */
size_t hf_batch_read(const HfBuffer *batch, size_t position, HfCell *cell);
