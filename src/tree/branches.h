/* The classes that one branch of the tree offers to another. */
#pragma once

#include "root/root.h"
#include "tree/listing.h"
#include "tree/records_view.h"

/* For any store. A rows folder's number is an HfCellChoice: the newest for rows/, as filtered for versions/.
 */
extern const HfNodeClass hf_rows_class, hf_row_class, hf_seek_class, hf_scan_class, hf_tsv_class,
    hf_jsonl_class, hf_profile_class, hf_verify_class, hf_stats_class, hf_errors_class;

/* For the records of any store. */
extern const HfNodeClass hf_schema_class, hf_records_class, hf_records_jsonl_class, hf_records_csv_class;

/* The content of verify, by the class of the folder that it is in. */
bool hf_render_verify(HfNode *node, HfBuffer *out, GError **error);

/* Looks up a name below scan/, which is a filter or a piece of a long one. `add` makes the narrowed folder.
 */
typedef HfNode *HfFilterAdder(HfNode *folder, HfSlice filter, GError **error);
HfNode *hf_lookup_filter(HfNode *folder, HfSlice name, HfFilterAdder *add, GError **error);

/* For a file. A summary's number says whether it is JSON. */
extern const HfNodeClass hf_file_class, hf_file_summary_class, hf_trailer_class, hf_file_info_class,
    hf_index_class, hf_blooms_class, hf_meta_class, hf_blocks_class, hf_layout_class;

/* The children that every view has, and those that every store adds. */
#define HF_VIEW_CHILDREN                                                                                     \
    {.name = "cells.tsv", .class = &hf_tsv_class}, {.name = "cells.jsonl", .class = &hf_jsonl_class},        \
        {.name = "rows", .class = &hf_rows_class, .number = HF_CELLS_NEWEST},                                \
        {.name = "versions", .class = &hf_rows_class, .number = HF_CELLS_AS_FILTERED},                       \
        {.name = "schema", .class = &hf_schema_class},                                                       \
        {.name = "records.jsonl", .class = &hf_records_jsonl_class},                                         \
        {.name = "records.csv", .class = &hf_records_csv_class}, {                                           \
        .name = "records", .class = &hf_records_class                                                        \
    }

#define HF_STORE_CHILDREN                                                                                    \
    HF_VIEW_CHILDREN, {.name = "seek", .class = &hf_seek_class}, {.name = "scan", .class = &hf_scan_class},  \
        {.name = "profile", .class = &hf_profile_class}, {.name = "verify", .class = &hf_verify_class},      \
        {.name = "stats", .class = &hf_stats_class}, {                                                       \
        .name = "errors", .class = &hf_errors_class                                                          \
    }

/* The node for a column of a row's folder, whose first cell is `cell`: a value in rows/, a folder in
 * versions/. */
HfNode *hf_column_node_new(HfNode *row_folder, const HfCell *cell);

/* The key of the row that a row's folder, or one of its cut folders, stands for. */
static inline HfSlice hf_node_row(const HfNode *row_folder) {
    return hf_node_key(hf_node_uncut(row_folder));
}

/* The folder that a table is, and that a link or reference is. The view's store is the HfTable or
 * HfStoreFile. */
extern const HfNodeClass hf_table_class, hf_pointer_class;

/* The folder that a Hudi partition is, under -o table. */
extern const HfNodeClass hf_hudi_partition_class;

/* Below a table. */
extern const HfNodeClass hf_table_summary_class, hf_table_json_summary_class, hf_table_files_class,
    hf_regions_class, hf_unflushed_class;

/* The table of a node below one; the newest, where it lies over others. */
HfTable *hf_node_table(const HfNode *node);

/* The estimate for a report that opens each of a table's files. */
HfEstimate hf_table_estimate_report(HfNode *node);

/* The folder that a root is. Takes over `root`. */
HfNode *hf_hbase_root_node_new(HfRoot *root);
extern const HfNodeClass hf_hbase_root_class;

/* The folder that a write-ahead log is. It is opened on first use, by `path` unless there is a `source`. */
HfNode *hf_wal_node_new(HfContext *context, HfNode *parent, const char *path, HfStat stat, HfSource *source);

/* That folder, and what is below it. */
extern const HfNodeClass hf_wal_class, hf_wal_summary_class, hf_wal_json_summary_class;

/* A root's logs/, or a folder below it. */
HfNode *hf_log_folder_node_new(HfNode *parent, const char *path, HfStat stat, bool is_top);

/* The folder that an HFile is. The file is opened on first use. */
HfNode *hf_file_node_new(HfNode *parent, HfSource *source);

/* A real folder, at `path`. */
HfNode *hf_folder_node_new(HfContext *context, HfNode *parent, const char *path, HfStat stat);

/* NULL for any other node. */
const char *hf_folder_node_path(const HfNode *node);

/* A file or symbolic link of a real folder, shown as it is. `source` is NULL if it would not open. */
HfNode *hf_passed_node_new(HfNode *parent, const char *path, HfStat stat, HfSource *source);

/* The folder of HFiles that a Hudi log holds. */
HfNode *hf_hudi_log_node_new(HfContext *context, HfNode *parent, HfSource *source);

/* For a file or link that a real folder passes through. Fails if it is unreadable, or is an HFile too damaged
 * to be shown as one, or lies where a store file belongs. */
bool hf_tree_check_passed_file(HfNode *node, GError **error);

/* If `folder` is a Hudi log, calls `visit` for each torn block that its listing passes over. */
typedef void HfFaultVisitor(void *data, const GError *fault);
void hf_tree_visit_tears(HfNode *folder, HfFaultVisitor *visit, void *data);

/* Whether this is a real folder whose entries are plainly those of a table, a snapshot, a region or a root.
 */
bool hf_folder_node_is_table(HfNode *node);
