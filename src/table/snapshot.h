/* Finds the regions and store files of a snapshot in its manifest, or before HBase 1.0 in its folders. */
#pragma once

#include "table/table.h"

bool hf_table_read_snapshot(HfTable *table, const GArray *entries, GError **error);

/* When it was taken; 0 if it does not say. */
bool hf_snapshot_read_time(const HfTable *table, int64_t *milliseconds, GError **error);
