/* The pass that finds which columns occur, for formats that must name every field before the first record. */
#pragma once

#include "query/query.h"
#include "record/schema.h"

/* Returns a field of text for each column that the schema has none for, in the order of cells. If `names` is
 * not NULL, it looks only for the fields that are named there, and only until it has them all. */
GPtrArray *hf_find_columns(HfStore *store, const HfSchema *schema, const HfFilters *filters,
                           const char *const *names, GError **error);

/* The same with no pass: it takes each of the names for that of a column, whether or not that occurs. */
GPtrArray *hf_assume_columns(const HfSchema *schema, const char *const *names);
