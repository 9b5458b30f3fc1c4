/* The edits that one family of one region takes from logs. */
#pragma once

#include "table/table.h"
#include "wal/edits.h"

/* Where a region's edits are. It borrows all of them, and each may be NULL. */
typedef struct {
    const HfTable *table;
    const HfRegion *region;
    const HfRegionEdits *logged, *recovered;
    const GPtrArray *later_regions; /* of HfRegionEdits, which took over some rows after a snapshot */
    HfOptionalTime until;
} HfEditSources;

typedef struct {
    const HfEditSources *sources;
    char *name;

    /* These are set by hf_family_replay_run(). */
    HfStore *file; /* NULL if the store files have all the edits, or if there is an error */
    uint64_t cell_count;
    GError *error;
    HfRemarks remarks;
    HfOnce once;
} HfFamilyReplay;

/* Borrows `sources`. */
HfFamilyReplay *hf_family_replay_new(const HfEditSources *sources, const char *name);
void hf_family_replay_free(HfFamilyReplay *replay);

/* Sorts the edits that the store files lack into a file, unless that has been done. It fails only for a
 * reason that may not last. Any thread may call it. */
bool hf_family_replay_run(HfFamilyReplay *replay, GError **error);

/* The highest sequence id of a family's store files, or HF_NO_ID if it has none. Only later edits count. */
bool hf_family_flushed_id(const HfRegion *region, const char *name, int64_t *id, GError **error);
