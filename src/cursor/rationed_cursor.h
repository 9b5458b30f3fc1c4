/* A cursor that holds only a few cells at a time, for a merge of more files than the budget can keep open.
 *
 * For each ration it opens a real cursor, seeks to where it left off, copies some cells and frees the cursor
 * again. That reads each block several times, so it is slow, and is the last resort. */
#pragma once

#include "cursor/cursor.h"

typedef HfCursor *HfCursorOpener(void *data);

/* A ration is about `size` bytes, and at least one cell. Borrows `data`. */
HfCursor *hf_rationed_cursor_new(HfOrder order, HfCursorOpener *open, void *data, size_t size);
