/* Before HBase 1.0, a snapshot is laid out like a table, but each store file is an empty file of its name. */
#pragma once

#include "table/table.h"

/* `entries` are those of the snapshot's own folder, whose descriptor has been read. */
bool hf_table_read_old_snapshot(HfTable *table, const GArray *entries, GError **error);
