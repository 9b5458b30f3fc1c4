/* The cursor over one file's stored cells: Bloom filter, block index, block cache, disk. */
#pragma once

#include "cursor/cursor.h"
#include "file/pooled_file.h"

/* The file must have been pinned before, and must outlive the cursor, which pins it from its first seek on.
 */
HfCursor *hf_file_cursor_new(HfPooledFile *file, HfReadMode mode);

/* A file's cursor can also step back from a cell. After this, and after hf_cursor_peek_last(), it is on a
 * whole cell and can step either way. */
bool hf_file_cursor_previous(HfCursor *cursor, GError **error);
