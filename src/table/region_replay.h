/* The edits that a region takes from logs, as a file for each family. Its recovered.edits are read on first
 * use, and each family's edits are sorted on its own first use. Any thread may call these functions. */
#pragma once

#include "table/family_replay.h"

/* Copies `sources`, but for `recovered`, which it finds by itself. It borrows `fault`, which is NULL unless a
 * damaged log may have had edits for the region. */
HfRegionReplay *hf_region_replay_new(const HfEditSources *sources, const GError *fault);
void hf_region_replay_free(HfRegionReplay *replay);

/* Lists the region's recovered.edits, in its own folder and under -o logs. */
bool hf_region_find_recovered(const HfRegion *region, HfLogFiles *found, GError **error);

/* Calls `visit` for each selected family that has edits or an error. It fails if that does, or if the
 * region's edits cannot be had at all. */
typedef bool HfReplayVisitor(const HfFamilyReplay *family, void *data, GError **error);
bool hf_region_visit_replayed(const HfRegion *region, const HfSelection *selection, HfReplayVisitor *visit,
                              void *data, GError **error);

/* Those that have been made so far. */
void hf_region_replay_visit_remarks(const HfRegionReplay *replay, HfRemarkVisitor *visit, void *data);

/* Finds the edits in the region's own folders, but sorts none. A visit does this itself. */
bool hf_region_replay_prepare(const HfRegion *region, const HfSelection *selection, GError **error);
