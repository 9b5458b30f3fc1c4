/* A table, or a part of one, as a store: what HBase would answer from the same files. It does not change once
 * it is open, and any thread may use it. */
#pragma once

#include "table/region.h"

#define HF_TABLE_INFO ".tableinfo"

typedef struct HfReplay HfReplay;

typedef enum { HF_NO_TABLE, HF_TABLE, HF_SNAPSHOT, HF_REGION, HF_BULKLOAD, HF_FAMILY } HfTableKind;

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
    GHashTable *families; /* from a name to its HfFamilyDescriptor; NULL if the table has no descriptor */
    GPtrArray *regions;   /* those that count for some rows, in the order of their first */
    GPtrArray *retired;   /* the other regions */
    GArray *spans;        /* of HfSpan: in order, and with no gap between them */
    HfRegion *mob_region; /* its MOB files, if they have been listed */
    HfReplay *replay;
    HfRemarks remarks;
    uint64_t charge; /* to the budget, for all of the above */

    HfBuffer schema;        /* the descriptor, as a message after its length; empty if there is none */
    HfBuffer region_schema; /* see table/region_info.h */
    uint64_t region_schema_id;
    bool has_stale_schema; /* so that it may lack a family that was added later */

    pthread_mutex_t mob_lock;
    GHashTable *mob_files;
} HfTable;

/* Whether a folder with these entries is plainly a table's, a snapshot's or a region's; else HF_NO_TABLE. */
HfTableKind hf_table_kind_of(const GArray *entries);

/* Whether it is a root, or a part of one that holds tables or snapshots. */
bool hf_folder_is_root(HfVolume *volume, const char *folder, const GArray *entries);

const char *hf_table_kind_name(HfTableKind kind);

/* NULL past the last. */
static inline HfSpan *hf_table_span(const HfTable *table, unsigned number) {
    return number < table->spans->len ? &g_array_index(table->spans, HfSpan, number) : NULL;
}

/* The last span that begins at or before `key`, or else the first. */
unsigned hf_table_find_span(const HfTable *table, const HfKey *key);

/* For the thread that lists the table. `folder` is NULL in a snapshot. */
HfFamily *hf_table_add_family(const HfTable *table, HfRegion *region, const char *name, const char *folder);

/* Calls `visit` for each of the table's remarks, and for those of the families that are open. */
void hf_table_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data);

/* Calls `visit` once for each region that counts in `range`, and fails if that does. */
typedef bool HfRegionVisitor(const HfRegion *region, void *data, GError **error);
bool hf_table_visit_regions(const HfTable *table, HfRange range, HfRegionVisitor *visit, void *data,
                            GError **error);

/* A live store file, which is valid during the visit. */
typedef struct {
    const HfFamily *family;
    HfStoreFile *file;
    HfRange range; /* the rows that it can hold */
} HfTableFile;

/* Returns false to end the visit, with or without an error. */
typedef bool HfTableFileVisitor(const HfTableFile *entry, void *data, GError **error);

/* These open the selected families and call `visit` for their selected files: of one family, of a region, or
 * of the regions that count in `range`. They fail if `visit` does, or as hf_live_files_pin() does. */
bool hf_family_visit(const HfTable *table, const HfRegion *region, HfFamily *family,
                     const HfSelection *selection, HfTableFileVisitor *visit, void *data, GError **error);
bool hf_region_visit(const HfTable *table, const HfRegion *region, const HfSelection *selection,
                     HfTableFileVisitor *visit, void *data, GError **error);
bool hf_table_visit(const HfTable *table, HfRange range, const HfSelection *selection,
                    HfTableFileVisitor *visit, void *data, GError **error);
