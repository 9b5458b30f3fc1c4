/* A region: a range of rows, and the store files of each of its families. */
#pragma once

#include "table/family.h"

typedef struct {
    HfContext *context;
    char *name;
    char *path;          /* its folder, or the manifest that lists it */
    uint64_t id;         /* when it was made; 0 if that is unknown */
    GBytes *start, *end; /* empty for no bound */
    HfBounds bounds;
    HfRange range;
    bool lacks_region_info; /* no .regioninfo is sound, so its range is only that of its cells */
    bool is_loose;   /* it stands for the family folders that lie beside the regions in a backup image */
    bool is_offline; /* as a snapshot's manifest says; the same flag in .regioninfo proves nothing */
    GPtrArray *families;
    GError *error; /* why its files could not be listed */
} HfRegion;

/* It begins with no bounds. */
HfRegion *hf_region_new(HfContext *context, const char *name, const char *path);
void hf_region_free(HfRegion *region);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfRegion, hf_region_free)

void hf_region_set_range(HfRegion *region, HfSlice start, HfSlice end);

/* Takes the id and the range. Call it before any family is added. */
void hf_region_adopt_info(HfRegion *region, const Hf__Pb__RegionInfo *info);

HfFamily *hf_region_add_family(HfRegion *region, const char *name);

/* NULL if it has none of that name. */
HfFamily *hf_region_find_family(const HfRegion *region, const char *name);

/* Whether it lists any store file. */
bool hf_region_has_files(const HfRegion *region);

/* Merges the region's files, less its links and references to those of `others`, which are regions that are
 * read beside it, or NULL. It is up to the caller to keep within region->range. */
HfCursor *hf_region_cursor(HfRegion *region, const GPtrArray *others, HfOrder order, HfReadMode mode,
                           GError **error);
