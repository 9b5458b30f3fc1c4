/* The cursor over one file's stored cells: Bloom filter, block index, block cache, disk. */
#pragma once

#include "file/file.h"

HfCursor *hf_file_cursor_new(HfFile *file, HfReadMode mode);

/* A file's cursor can also step back from a cell. After this, and after hf_cursor_peek_last(), it is on a
 * whole cell and can step either way. */
bool hf_file_cursor_previous(HfCursor *cursor, GError **error);

/* Takes over a file's cursor, and makes its seeks right where the comparator is unknown. A seek to a row that
 * is not stored finds nothing, since there is no telling where the row would be. */
HfCursor *hf_unordered_cursor_new(HfCursor *file_cursor);
