/* A whole HBase root: its tables, snapshots and archive. Each folder is listed, and each table opened, on
 * first use. Any thread may call these functions. */
#pragma once

#include "table/table.h"
#include "wal/root_logs.h"

typedef enum { HF_AREA_TABLES, HF_AREA_SNAPSHOTS, HF_AREA_ARCHIVED, HF_AREAS } HfArea;

typedef struct HfRoot HfRoot;

/* An area, a namespace, or a table. It lasts as long as its root. */
typedef struct {
    HfRoot *root;
    char *label; /* its path in the tree, such as tables/default/people; not escaped */
    const char *name;
    char *folder;
    HfStat stat;
    unsigned height; /* 0 for a table */

    /* Private. */
    HfOnce once;
    GPtrArray *children;
    HfStore *store;
} HfRootItem;

struct HfRoot {
    HfContext *context;
    char *path;
    HfStat stat;
    bool is_old; /* laid out as before HBase 0.96 */
    HfRootItem *areas[HF_AREAS];
    HfRootLogs logs;
};

/* Lists the top folder, and no more. */
HfRoot *hf_root_open(HfContext *context, const char *path, GError **error);
void hf_root_free(HfRoot *root);

/* The items below one that is no table, sorted by name. */
const GPtrArray *hf_root_item_children(HfRootItem *item, GError **error);

/* The table that an item is. */
HfTable *hf_root_item_open(HfRootItem *item, GError **error);

/* Is called with a table, or with a folder of them and the reason why that cannot be listed. */
typedef bool HfRootVisitor(HfRootItem *item, const GError *fault, void *data, GError **error);

/* Goes through the tables below `item`. It fails if `visit` does, or for a transient reason. */
bool hf_root_item_visit(HfRootItem *item, HfRootVisitor *visit, void *data, GError **error);

/* Where WALs/ and oldWALs/ are. The caller frees it. */
char *hf_root_log_folder(const HfRoot *root);
