/* Anything sorted that yields cells: a file, half of one, or a whole table. Any thread may use a store, and
 * it must outlive its cursors. */
#pragma once

#include "context/context.h"
#include "cursor/cursor.h"

/* A column family's rules for which cells a client sees. */
typedef struct {
    int32_t max_versions, min_versions;
    int64_t ttl; /* milliseconds */
    bool keeps_deleted_cells, has_new_version_behavior;
} HfFamilyRules;

/* A file knows nothing of its table's rules, so it hides no more than its markers do. */
#define HF_NO_FAMILY_RULES ((HfFamilyRules){.max_versions = INT32_MAX, .ttl = INT64_MAX})

/* Where a table's cells come from. */
typedef enum { HF_FROM_ANYWHERE, HF_FROM_STORE_FILES, HF_FROM_LOGS } HfOrigin;

/* What a reader has use for. A store may leave out files that hold nothing else, but it need not. */
typedef struct {
    HfReadMode mode;
    const GSList *columns; /* borrowed GBytes, each FAMILY or FAMILY:QUALIFIER; NULL for all */
    int64_t newest;        /* later cells are of no use */
    int64_t newest_shown;  /* later cells are of use only if they can hide earlier ones */
    HfOrigin origin;       /* a table heeds this one to the letter */
} HfSelection;

#define HF_SELECT_ALL(mode) ((HfSelection){mode, NULL, INT64_MAX, INT64_MAX, HF_FROM_ANYWHERE})

bool hf_selection_has_family(const HfSelection *selection, const char *family);

/* Whether it has use for a file in which no cell is older than `oldest`, and no marker reaches back further.
 */
bool hf_selection_has_times(const HfSelection *selection, int64_t oldest, HfFamilyRules rules);

typedef struct HfStore HfStore;
typedef struct HfFindings HfFindings;

/* One of the stores that a store is made of, and that is not made of others. It is valid during the visit. */
typedef struct {
    HfStore *store;
    const GError *error; /* why there is no store */
    HfRange range;       /* the keys of it that count */
    bool is_half;
    bool has_mob_values; /* its cells may only refer to their values */
} HfStorePart;

typedef bool HfPartVisitor(const HfStorePart *part, void *data, GError **error);

typedef struct {
    /* A cursor over the stored cells. It copies `selection`. */
    HfCursor *(*cursor)(HfStore *store, const HfSelection *selection);

    /* Opens in turn each part that may have selected cells in `range`, and fails if `visit` does. */
    bool (*visit_parts)(HfStore *store, HfRange range, const HfSelection *selection, HfPartVisitor *visit,
                        void *data, GError **error);

    /* Adds the names of the families that the store can hold to a set of strings, which owns them. */
    bool (*list_families)(HfStore *store, GHashTable *names, GError **error);

    void (*free)(HfStore *store);

    /* The rest are optional. */
    HfFamilyRules (*rules)(HfStore *store, HfSlice family);

    /* Completes a cell whose value is kept elsewhere. `cell` may then point into `scratch`. */
    bool (*resolve)(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error);

    /* Stands in for hf_store_verify(), where there is more to check than each part. */
    bool (*verify)(HfStore *store, HfFindings *findings, GError **error);
} HfStoreClass;

struct HfStore {
    const HfStoreClass *class;
    HfContext *context;
    HfOrder order;
    HfStat stat;         /* its size is that of the files as they are listed, where a link has none */
    uint64_t file_count; /* as listed */
    bool is_remote;
};

/* A cursor over every stored cell. */
static inline HfCursor *hf_store_cursor(HfStore *store, HfReadMode mode) {
    return store->class->cursor(store, &HF_SELECT_ALL(mode));
}

static inline bool hf_store_visit_all(HfStore *store, HfPartVisitor *visit, void *data, GError **error) {
    return store->class->visit_parts(store, HF_WHOLE_RANGE, &HF_SELECT_ALL(HF_READ_POINTS), visit, data,
                                     error);
}

/* The rules of `family`, or those that a lone file has. */
static inline HfFamilyRules hf_store_rules(HfStore *store, HfSlice family) {
    return store->class->rules ? store->class->rules(store, family) : HF_NO_FAMILY_RULES;
}

/* The bytes on disk, where a reference counts for half its file. */
uint64_t hf_store_part_size(const HfStorePart *part);
bool hf_store_size(HfStore *store, uint64_t *size, GError **error);

/* The names of its families, sorted. The array owns them. */
GPtrArray *hf_store_families(HfStore *store, GError **error);

static inline void hf_store_free(HfStore *store) {
    store->class->free(store);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfStore, hf_store_free)
