/* Finds the rows in which two stores can differ, without reading a cell. */
#pragma once

#include "query/query.h"

/* An array of HfRange, in order, which point into the stores. Where two tables read the same files by the
 * same rules, as a table and its snapshot do until the next flush, those rows are in none. That takes both
 * queries to have the very same filters. */
GArray *hf_find_unshared_ranges(const HfQuery *a, const HfQuery *b, GError **error);
