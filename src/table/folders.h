/* Finds the regions and families of a table, or of a part of one, in its folders. */
#pragma once

#include "table/table.h"

/* `entries` are those of the table's own folder. */
bool hf_table_read_folders(HfTable *table, const GArray *entries, GError **error);
