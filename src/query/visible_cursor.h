/* What an HBase client sees: Puts that no marker hides, that have not expired, and that are among the newest.
 */
#pragma once

#include "query/query.h"

/* The cells that a client sees among those of `stored`, which it takes over: `versions` a column at most. 0
 * versions are for HF_CELLS_WITHOUT_WRITE_ORDER. */
HfCursor *hf_visible_cursor_new(HfCursor *stored, const HfQuery *query, int64_t versions);
