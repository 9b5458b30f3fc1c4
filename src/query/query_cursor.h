/* A cursor over what the filters leave of a store. All apply but reverse and limit, which query/scan.h adds.
 */
#pragma once

#include "query/query.h"

/* Copies `query`, and borrows what that does. */
HfCursor *hf_query_cursor(const HfQuery *query);
