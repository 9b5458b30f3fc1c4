/* Opens a table as a store. */
#pragma once

#include "table/table.h"

/* Reads descriptors and lists folders, but opens no store file unless only that can tell the order of rows,
 * or which regions count. The store is an HfTable. */
HfStore *hf_table_open(HfContext *context, const char *path, GError **error);
