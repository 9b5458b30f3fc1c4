/* Anything that holds cells: a file, half of one, or a whole table. Any thread may use it. */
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

typedef enum {
    HF_READ_POINTS, /* blocks are kept in the cache */
    HF_READ_BULK,   /* each data block is needed once, and is not */
} HfReadMode;

typedef struct HfStore HfStore;
typedef struct HfFile HfFile;
typedef struct HfFindings HfFindings;

/* One of a store's files, and the rows of it that count. */
typedef struct {
    HfFile *file;
    const GError *error; /* why there is no file */
    HfRange range;
    bool is_half;
    bool has_mob_values; /* its cells may only refer to their values */
} HfStorePart;

typedef bool HfPartVisitor(const HfStorePart *part, void *data, GError **error);

typedef struct {
    /* A cursor over every stored cell. The store must outlive it. */
    HfCursor *(*cursor)(HfStore *store, HfReadMode mode);

    /* Optional. */
    HfFamilyRules (*rules)(HfStore *store, HfSlice family);

    /* Adds the names of the families that the store can hold to a set of strings, which owns them. */
    bool (*list_families)(HfStore *store, GHashTable *names, GError **error);

    /* Optional: completes a cell whose value is kept elsewhere. `cell` may then point into `scratch`. */
    bool (*resolve)(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error);

    /* Opens in turn each file that may have cells in `range`, and fails if `visit` does. */
    bool (*visit_parts)(HfStore *store, HfRange range, HfPartVisitor *visit, void *data, GError **error);

    /* A file of the store, whose format a copy should have. Stays NULL if it has none. */
    bool (*model)(HfStore *store, HfFile **file, GError **error);

    /* Checks everything. Fails only if it could not: faults go to `findings`. */
    bool (*verify)(HfStore *store, HfFindings *findings, GError **error);

    void (*free)(HfStore *store);
} HfStoreClass;

struct HfStore {
    const HfStoreClass *class;
    HfContext *context;
    HfOrder order;
    HfStat stat;         /* its size is that of the files as they are listed, where a link has none */
    uint64_t file_count; /* as listed */
    bool is_remote;
};

/* The bytes on disk, where a reference counts for half its file. */
uint64_t hf_store_part_size(const HfStorePart *part);
bool hf_store_size(HfStore *store, uint64_t *size, GError **error);

/* The names of its families, sorted. The array owns them. */
GPtrArray *hf_store_families(HfStore *store, GError **error);

static inline void hf_store_free(HfStore *store) {
    store->class->free(store);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfStore, hf_store_free)
