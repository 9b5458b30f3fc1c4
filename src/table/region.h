/* A region: a range of rows, and its families. It does not change once its table is open. */
#pragma once

#include "table/family.h"
#include "table/layout.pb-c.h"

typedef struct HfRegionReplay HfRegionReplay;

typedef struct {
    const HfTableHome *home;
    char *name;
    char *folder;  /* NULL if it is the usual one, in its table's */
    uint64_t id;   /* when it was made; 0 if that is unknown */
    uint8_t *rows; /* what the bounds point into */
    HfBounds bounds;
    HfRange range;
    GPtrArray *families;
    GError *error;          /* why its files could not be listed */
    bool lacks_region_info; /* no .regioninfo is sound, so its range is only that of its cells */
    bool is_loose;   /* it stands for the family folders that lie beside the regions in a backup image */
    bool is_offline; /* as a snapshot's manifest says; the same flag in .regioninfo proves nothing */
    bool has_recovered_edits; /* its folder may have them */
    const char *why_left_out; /* NULL if it counts for some rows */
    HfRegionReplay *replay;   /* NULL if it takes no edits from logs; table/replay.h owns it */
} HfRegion;

/* Borrows `home`. It begins with no bounds. `folder` is NULL in a snapshot. */
HfRegion *hf_region_new(const HfTableHome *home, const char *name, const char *folder);
void hf_region_free(HfRegion *region);

/* Its folder, or the manifest that lists it. The caller frees it. */
char *hf_region_path(const HfRegion *region);

/* The empty row is no bound. */
void hf_region_set_range(HfRegion *region, HfSlice start, HfSlice end);

/* Takes the id and the range. */
void hf_region_adopt_info(HfRegion *region, const Hf__Pb__RegionInfo *info);

/* `folder` is NULL in a snapshot. */
HfFamily *hf_region_add_family(HfRegion *region, const char *name, const char *folder);

/* The caller frees it. */
char *hf_family_path(const HfRegion *region, const HfFamily *family);

/* NULL if it has none of that name. */
HfFamily *hf_region_find_family(const HfRegion *region, const char *name);

/* Whether it lists any store file. */
bool hf_region_has_files(const HfRegion *region);

/* About how much memory it takes while its families are closed. */
size_t hf_region_memory_size(const HfRegion *region);
