/* Merges the files of a region, and its edits from logs. */
#pragma once

#include "table/region.h"

/* Leaves out the region's links and references to the files of `others`, which are regions that are read
 * beside it, or NULL. It is up to the caller to keep within region->range. */
HfCursor *hf_region_cursor(const HfRegion *region, const GPtrArray *others, HfOrder order,
                           const HfSelection *selection, GError **error);
