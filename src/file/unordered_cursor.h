/* Seeks in a file whose comparator is unknown. */
#pragma once

#include "cursor/cursor.h"

/* Takes over a file's cursor, and makes its seeks right where the comparator is unknown. A seek to a row that
 * is not stored finds nothing, since there is no telling where the row would be. */
HfCursor *hf_unordered_cursor_new(HfCursor *file_cursor);
