/* A family that is open: those of its store files that no compaction has replaced. It lives in the context's
 * pool, and is opened again if it had to make room. Any thread may call these functions. */
#pragma once

#include "table/region.h"

typedef struct {
    HfPooled pooled;
    GPtrArray *files; /* of HfStoreFile, newest first */
} HfLiveFiles;

/* Fails only for a reason that may not last: a file that is missing or damaged is there with its error. */
HfLiveFiles *hf_live_files_pin(const HfRegion *region, HfFamily *family, GError **error);

static inline void hf_live_files_unpin(HfLiveFiles *live) {
    hf_pool_unpin(&live->pooled);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfLiveFiles, hf_live_files_unpin)

/* One of the family's listed files, which has not been opened. */
HfStoreFile *hf_listed_file_new(const HfRegion *region, const HfFamily *family, const HfListedFile *listed);

/* Whether a reader may have use for a family, which can be told without opening it; and for a file of it. */
bool hf_family_is_selected(const HfRegion *region, const HfFamily *family, const HfSelection *selection);
bool hf_store_file_is_selected(const HfFamily *family, const HfStoreFile *file, const HfSelection *selection);
