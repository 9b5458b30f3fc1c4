/* The visible cells in which two stores differ. */
#pragma once

#include "query/query.h"

/* Takes a cell that only one side has, with NULL for the other; or the two that stand in one place. */
typedef bool HfDifferenceSink(void *data, const HfCell *a, const HfCell *b, GError **error);

/* Both queries must have the same `versions` filter, and run in the same direction. Cells differ by key or by
 * value, and not by tags or sequence id. */
bool hf_diff(const HfQuery *a, const HfQuery *b, HfDifferenceSink *sink, void *data, GError **error);
