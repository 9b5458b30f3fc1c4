/* A MOB cell's value is the true value's length and the name of the HFile that holds it, under the same key.
 */
#pragma once

#include "table/table.h"

/* A table's `resolve`. */
bool hf_table_resolve_mob(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error);

/* Sets table->mob_region from the root's mobdir/, for a table that has MOB families and is no snapshot. */
bool hf_table_list_mob_files(HfTable *table, GError **error);
