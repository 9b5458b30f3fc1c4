/* A region, and the store files of each of its families. */
#pragma once

#include "table/store_file.h"

typedef struct {
    char *name;
    GPtrArray *listed; /* of HfStoreFile, which it owns */
    GPtrArray *live;   /* see hf_family_files() */
    HfOnce once;
} HfFamily;

typedef struct {
    char *name;
    uint64_t id;
    GBytes *start, *end; /* empty for no bound */
    HfBounds bounds;
    HfRange range;
    bool is_offline;
    GPtrArray *families;
    GError *error; /* its rows cannot be known: it stands for a hole, or could not be listed */
} HfRegion;

HfRegion *hf_region_new(const char *name, HfSlice start, HfSlice end);
HfRegion *hf_region_from_info(const char *name, const Hf__Pb__RegionInfo *info);
void hf_region_free(HfRegion *region);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfRegion, hf_region_free)

HfFamily *hf_region_add_family(HfRegion *region, const char *name);

/* Opens the family's files on first use, and gives those that no compaction has replaced, newest first. It
 * fails only for a passing reason: a file that is missing or damaged is there with its error. */
const GPtrArray *hf_family_files(HfFamily *family, GError **error);

/* Merges the region's files. It is up to the caller to keep within region->range. */
HfCursor *hf_region_cursor(HfRegion *region, HfOrder order, HfReadMode mode, GError **error);
