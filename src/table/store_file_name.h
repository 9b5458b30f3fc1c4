/* What the name of an entry in a family's folder says. A link is [NAMESPACE=]TABLE=REGION-FILE, and a
 * reference is a file or a link and then .REGION. Any thread may call these functions. */
#pragma once

#include "io/source.h"

typedef enum { HF_NAME_OTHER, HF_NAME_HFILE, HF_NAME_LINK, HF_NAME_REFERENCE } HfStoreFileName;

HfStoreFileName hf_store_file_name_kind(const char *name);

/* Whether a store file belongs at `path`, going by its name and its folders and not by its content. */
bool hf_path_is_store_file(HfVolume *volume, const char *path);

/* Whether `name` is that of a link or a reference to a file of `region`. */
bool hf_store_file_name_points_to(const char *name, const char *region);

/* Each is NULL where the name has no such part. */
typedef struct {
    char *space, *table, *region; /* a link's */
    char *file;                   /* the whole name, if it follows no pattern */
    char *parent_region;          /* a reference's */
} HfStoreFileNameParts;

void hf_store_file_name_parse(const char *name, HfStoreFileNameParts *parts);
void hf_store_file_name_parts_clear(HfStoreFileNameParts *parts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfStoreFileNameParts, hf_store_file_name_parts_clear)
