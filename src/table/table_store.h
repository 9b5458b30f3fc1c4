/* Opens a table as a store. */
#pragma once

#include "table/table.h"
#include "wal/root_logs.h"

#define HF_ROOT_IS_NO_TABLE                                                                                  \
    "this is an HBase root; name a table in its data/NAMESPACE/, or a snapshot in its .hbase-snapshot/"

/* Start one as {0}. */
typedef struct {
    const char *root;     /* of a root that is mounted, */
    HfRootLogs *logs;     /* and its logs */
    bool may_be_hudi;     /* the store may then be a Hudi partition */
    bool is_as_it_stands; /* -o until does not apply, and no snapshot is rolled forward */
} HfTableOptions;

/* Reads descriptors and logs, and lists folders, but opens no store file unless only that can tell the order
 * of rows, or which regions count. The store is an HfTable. A root is HF_ERROR_NOT_HFILE. */
HfStore *hf_table_open(HfContext *context, const char *path, const HfTableOptions *options, GError **error);

/* Only lists it, and logs nothing. All its regions are in `regions`, and it has no cursor. */
HfStore *hf_table_survey(HfContext *context, const char *path, const char *root, GError **error);

/* NULL for any other kind of store. */
HfTable *hf_store_as_table(HfStore *store);
