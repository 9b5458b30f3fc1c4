/* A table, or a part of one, as a store: what HBase would answer from the same files. */
#pragma once

#include "table/region.h"

typedef enum { HF_NO_TABLE, HF_TABLE, HF_SNAPSHOT, HF_REGION, HF_BULKLOAD, HF_FAMILY } HfTableKind;

typedef struct {
    HfFamilyRules rules;
    bool uses_file_list; /* its store file tracker is FILE */
    bool is_mob;
} HfFamilyDescriptor;

/* A range of rows, and the regions that count for it. A sound table has one span for each live region. */
typedef struct {
    HfRange range;
    GPtrArray *regions; /* borrowed, newest first */
    GError *error;      /* it is a hole */
} HfSpan;

typedef struct {
    HfStore store;
    HfTableKind kind;
    char *path;
    HfTableHome home;
    bool has_name;
    GHashTable *families; /* from a name to its HfFamilyDescriptor; NULL if the table has no descriptor */
    GPtrArray *regions;   /* those that count for some rows, in the order of their first */
    GPtrArray *retired;   /* the other regions */
    GArray *spans;        /* of HfSpan: in order, and with no gap between them */
    HfRemarks remarks;

    pthread_mutex_t mob_lock;
    GHashTable *mob_files;
} HfTable;

/* Reads descriptors and lists folders, but opens no store file unless only that can tell the order of rows,
 * or which regions count.
 */
HfTable *hf_table_open(HfContext *context, const char *path, GError **error);

/* Whether a folder with these entries is plainly a table's, a snapshot's or a region's; else HF_NO_TABLE. */
HfTableKind hf_table_kind_of(const GArray *entries);

const char *hf_table_kind_name(HfTableKind kind);

/* NULL past the last. */
static inline HfSpan *hf_table_span(const HfTable *table, unsigned number) {
    return number < table->spans->len ? &g_array_index(table->spans, HfSpan, number) : NULL;
}

/* Merges the regions of a span. It is up to the caller to keep within span->range. */
HfCursor *hf_span_cursor(const HfSpan *span, HfOrder order, HfReadMode mode, GError **error);

/* Calls `visit` for each of the table's remarks, and for those of the families that are open. */
typedef void HfRemarkVisitor(const HfRemark *remark, void *data);
void hf_table_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data);

/* Calls `visit` for each live store file of the regions that `range` touches, until it returns false. This
 * opens them, and fails only as hf_family_files() does. */
typedef bool HfStoreFileVisitor(HfRegion *region, HfStoreFile *file, void *data);
bool hf_table_visit(HfTable *table, HfRange range, HfStoreFileVisitor *visit, void *data, GError **error);

/* The rows that a store file of a region can hold. */
static inline HfRange hf_table_file_range(const HfTable *table, const HfRegion *region,
                                          const HfStoreFile *file) {
    return hf_range_narrow(table->store.order, region->range, hf_store_file_half(file));
}

/* The parts of a table, each in a file of its own. */

bool hf_table_read_folders(HfTable *table, const GArray *entries, GError **error);
bool hf_table_read_snapshot(HfTable *table, GError **error);

/* From the newest descriptor in `folder`. It is no failure if there is none. */
bool hf_table_read_descriptor(HfTable *table, const char *folder, GError **error);
void hf_table_adopt_schema(HfTable *table, const Hf__Pb__TableSchema *schema);
void hf_table_adopt_name(HfTable *table, const Hf__Pb__TableName *name);

/* The names of a family's live files, if its folder has a .filelist; else `*names` stays NULL. */
bool hf_file_list_read(HfVolume *volume, const char *folder, GPtrArray **names, GError **error);

/* Sorts the regions into spans, and retires the parents of splits and merges. Where regions overlap or have
 * no range, this opens their files. It fails only for a transient reason. */
bool hf_table_arrange_regions(HfTable *table, GError **error);

HfCursor *hf_table_cursor(HfStore *store, HfReadMode mode);
bool hf_table_resolve_mob(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error);
bool hf_table_verify(HfStore *store, HfFindings *findings, GError **error);
