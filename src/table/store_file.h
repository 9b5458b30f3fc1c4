/* An entry in a family's folder: an HFile, a link to one elsewhere, or a reference to half of one. It is
 * opened on first use, and if that fails, the failure stands for its rows. Any thread may use one that has
 * been opened. */
#pragma once

#include "store/store.h"
#include "table/home.h"
#include "table/store_file_name.h"

/* Where a reference cuts its file. */
typedef struct {
    HfSlice key; /* flat */
    bool is_top;
} HfSplit;

/* What it takes to find a store file. */
typedef struct {
    const char *region, *family, *name;
    const char *origin; /* the entry's own path, or the list or manifest that names it */
    bool is_at_origin;
    const HfSplit *split; /* NULL unless a manifest gives it */
} HfStoreFileEntry;

typedef struct {
    HfStore store;
    const HfTableHome *home;
    char *region, *family, *name, *origin;
    bool is_at_origin;

    /* From the name. */
    bool is_link, is_reference;
    HfTableName target_table;
    char *target_region, *target_file;

    /* Set by opening, if not before. */
    HfKeyCopy split;
    bool has_split, is_top;

    /* Set by opening: the file, or why there is none. */
    HfStore *whole;
    GError *error;

    /* What merging needs to know of the file, so that it need not stay open. */
    int64_t sequence_id, load_time;
    bool overrides_sequence_ids, has_cells;
    bool holds_its_family; /* and no other */
    GPtrArray
        *compacted_names; /* of the files that it replaced: none for a flush, and NULL if it does not say */
    uint32_t fingerprint;

    HfOnce once;
} HfStoreFile;

/* Borrows `home`, and copies the rest. */
HfStoreFile *hf_store_file_new(const HfTableHome *home, const HfStoreFileEntry *entry);

/* One for the same entry, which has not been opened. */
HfStoreFile *hf_store_file_copy(const HfStoreFile *file);

/* Sets file->whole or file->error for good, and fails only for a reason that may not last, after which it may
 * be called again. Any thread may call it, any number of times. */
bool hf_store_file_try_open(HfStoreFile *file, GError **error);

/* Reads the content of a reference. The key of `split` then points into `key`. */
bool hf_split_parse(HfSlice content, HfBuffer *key, HfSplit *split, GError **error);

/* Fails unless the key is well formed. */
bool hf_split_check(const HfSplit *split, GError **error);

static inline HfFileAddress hf_store_file_target(const HfStoreFile *file) {
    return (HfFileAddress){&file->target_table, file->target_region, file->family, file->target_file};
}

/* The keys that an opened reference leaves of its file. */
static inline HfRange hf_store_file_half(const HfStoreFile *file) {
    const HfKey *split = file->has_split ? &file->split.key : NULL;
    return file->is_top ? (HfRange){split, NULL} : (HfRange){NULL, split};
}

static inline HfStorePart hf_store_file_part(const HfStoreFile *file) {
    return (HfStorePart){file->whole, file->error, hf_store_file_half(file), .is_half = file->is_reference};
}

HfCursor *hf_store_file_cursor(HfStore *store, const HfSelection *selection);
