/* Finds the regions and store files of a snapshot in its manifest. */
#pragma once

#include "table/table.h"

bool hf_table_read_snapshot(HfTable *table, GError **error);
