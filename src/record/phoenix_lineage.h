/* Finds in Phoenix's catalog the table or view that the user means, and those that it is a view of. */
#pragma once

#include "record/phoenix_catalog.h"
#include "table/home.h"

/* An array of HfPhoenixEntry, with the base table first. It is empty if the catalog has no table that is
 * stored in `table`, which is NULL if that is not known. -o view and -o tenant apply; but if
 * `is_one_of_many`, a view of another table does not. */
GPtrArray *hf_phoenix_lineage(HfStore *catalog, const HfTableName *table, bool is_one_of_many,
                              GError **error);
