/* An entry in a family's folder, as a store: an HFile, a link to one elsewhere, or a reference to half of
 * one. It is opened on first use, and if that fails, the failure stands for its rows. */
#pragma once

#include "file/file.h"
#include "table/home.h"
#include "table/layout.pb-c.h"

typedef struct {
    HfStore store;
    const HfTableHome *home;
    char *region, *family, *name;
    char *origin; /* the entry's own path, or the manifest that names it */
    bool is_at_origin;
    bool holds_one_family; /* for certain, and it is `family` */

    /* From the name: a link is [NAMESPACE=]TABLE=REGION-FILE, and a reference is a file or link and then
     * .REGION. */
    bool is_link, is_reference;
    HfTableName target_table;
    char *target_region, *target_file;
    char *parent_region; /* a reference's */

    /* Set by opening, if not before. */
    HfKeyCopy split;
    bool has_split, is_top;

    /* Set by opening. */
    HfFile *file;
    GError *error;
    bool is_missing;
    int64_t sequence_id;
    bool overrides_sequence_ids;

    HfOnce once;
} HfStoreFile;

typedef enum { HF_NAME_OTHER, HF_NAME_HFILE, HF_NAME_LINK, HF_NAME_REFERENCE } HfStoreFileName;

HfStoreFileName hf_store_file_name_kind(const char *name);

/* Whether a store file belongs at `path`, going by its name and its folders and not by its content. */
bool hf_path_is_store_file(HfVolume *volume, const char *path);

/* Whether `name` is that of a link or a reference to a file of `region`. */
bool hf_store_file_name_points_to(const char *name, const char *region);

/* Borrows `home`. */
HfStoreFile *hf_store_file_new(const HfTableHome *home, const char *region, const char *family,
                               const char *name, const char *origin, bool is_at_origin);

/* For a reference whose content a manifest holds. */
bool hf_store_file_set_split(HfStoreFile *file, const Hf__Pb__Reference *reference, GError **error);

/* Sets file->file or file->error for good, and fails only for a reason that may not last, after which it may
 * be called again. Any thread may call it, any number of times. */
bool hf_store_file_try_open(HfStoreFile *file, GError **error);

static inline HfFileAddress hf_store_file_target(const HfStoreFile *file) {
    return (HfFileAddress){&file->target_table, file->target_region, file->family, file->target_file};
}

/* The keys that an opened reference leaves of its file. */
static inline HfRange hf_store_file_half(const HfStoreFile *file) {
    const HfKey *split = file->has_split ? &file->split.key : NULL;
    return file->is_top ? (HfRange){split, NULL} : (HfRange){NULL, split};
}

/* These need hf_store_file_try_open() to have succeeded. */
static inline HfStorePart hf_store_file_part(const HfStoreFile *file) {
    return (HfStorePart){file->file, file->error, hf_store_file_half(file), .is_half = file->is_reference};
}

/* The names of the files that were compacted into this one: none if it was flushed, and NULL if it does not
 * say. The caller owns the array. */
GPtrArray *hf_store_file_compacted_names(const HfStoreFile *file);

HfCursor *hf_store_file_cursor(HfStore *store, HfReadMode mode);
