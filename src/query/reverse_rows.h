/* Goes through a query's rows from the last to the first, and through each row's cells forward.
 *
 * Seeking to each row costs many times what reading it does. So after the first few, rows are read forward in
 * batches and given from the end of each. One thread at a time may use it. */
#pragma once

#include "query/query.h"

typedef struct HfReverseRows HfReverseRows;

/* Borrows `cursor`, which is the query's own. */
HfReverseRows *hf_reverse_rows_new(const HfQuery *query, HfCursor *cursor);
void hf_reverse_rows_free(HfReverseRows *rows);

/* Begins after the last row of `range`, which is of whole rows. Its `from` must last as long as it is used,
 * and its `until` until the first row is reached. */
void hf_reverse_rows_start(HfReverseRows *rows, HfRange range);

/* These set `*cell`, which is valid until the next call, or to NULL if there is none. */
bool hf_reverse_rows_previous_row(HfReverseRows *rows, const HfCell **cell, GError **error);
bool hf_reverse_rows_next_in_row(HfReverseRows *rows, const HfCell **cell, GError **error);
