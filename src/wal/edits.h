/* The cells of many logs, set apart by table, region and family, and kept in the context's scratch space.
 * They are neither sorted nor compared with the store files yet. One thread gathers them, and after that any
 * may read them. */
#pragma once

#include "wal/entry.h"
#include "wal/log_files.h"

#define HF_NO_ID INT64_MIN

/* The end of each message about edits that cannot be had. */
#define HF_OFFER_NO_LOGS "edits may be missing, and -o logs=none shows the store files alone"

typedef struct {
    char *name;
    uint64_t size; /* in bytes */
    int64_t last_id;
    int64_t first_late_id;            /* of the entries that `until` left out; INT64_MAX if there was none */
    HfBuffer least_row, greatest_row; /* in byte order */

    /* Private. */
    HfSource *batches; /* each after its size */
    HfBuffer pending;
} HfFamilyEdits;

typedef struct {
    char *name;
    GPtrArray *families; /* of HfFamilyEdits */
    int64_t last_write_time;
    int64_t last_locked_id; /* of the entries that could not be decrypted; HF_NO_ID if there was none */
    GError *lock;
} HfRegionEdits;

typedef struct {
    GHashTable *regions;    /* from a name to its HfRegionEdits */
    int64_t last_load_time; /* of a bulk load, whose cells are in no log */
} HfTableEdits;

/* A log that could not be read to its end. */
typedef struct {
    GError *what;
    bool is_of_catalog, is_of_tables; /* whose edits it may hide */
} HfLogFault;

typedef struct {
    HfLogFiles logs;    /* its remarks are also of what was read in them */
    GArray *faults;     /* of HfLogFault */
    GHashTable *tables; /* from NAME or NAMESPACE:NAME to its HfTableEdits */
    int64_t first_write_time;
    HfContext *context;
    HfOptionalTime until;
    char *only_table;
    uint64_t store_count; /* of tables, regions and families */

    /* Private. */
    uint64_t pending_size, charge;
    GPtrArray *pending; /* the families that have some */
} HfEdits;

/* `only_table` is NULL for all tables. Add files to edits->logs, and then call hf_edits_gather(). */
HfEdits *hf_edits_new(HfContext *context, HfStat owner, const char *only_table, HfOptionalTime until);
void hf_edits_free(HfEdits *edits);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfEdits, hf_edits_free)

/* These give NULL if there are none. The first argument may be NULL too. */
const HfTableEdits *hf_edits_of_table(const HfEdits *edits, const char *table);
const HfRegionEdits *hf_edits_of_region(const HfTableEdits *table, const char *region);
const HfFamilyEdits *hf_edits_of_family(const HfRegionEdits *region, const char *family);

/* Gives `sink` the cells in the order in which they were read. */
bool hf_family_edits_visit(const HfFamilyEdits *family, HfCellSink *sink, void *data, GError **error);

/* The rest is for wal/gather.h. These three find what is there already, or make it. */
HfTableEdits *hf_edits_add_table(HfEdits *edits, const char *name);
HfRegionEdits *hf_edits_add_region(HfEdits *edits, HfTableEdits *table, const char *name);
HfFamilyEdits *hf_edits_add_family(HfEdits *edits, HfRegionEdits *region, HfSlice name);

bool hf_edits_add_cell(HfEdits *edits, HfFamilyEdits *family, const HfCell *cell, GError **error);

/* Must follow the last cell. */
bool hf_edits_flush(HfEdits *edits, GError **error);
