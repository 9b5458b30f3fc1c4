/* Whether a region has taken over another's cells, by a split or a merge.
 *
 * Only hbase:meta knows for sure. A parent's own files still call it online, and a newer region id proves
 * nothing: a table that was made anew has newer regions that hold none of the old cells. So the files
 * themselves must show it. */
#pragma once

#include "table/region.h"

/* Whether `heir` carries on all the cells that `elder` has in `range`. Opens the files of both, and fails
 * only for a transient reason. What cannot be read is no evidence. */
bool hf_region_carries_on(HfRegion *heir, HfRegion *elder, HfOrder order, HfRange range, bool *does,
                          GError **error);

/* Whether `region` has a cell in `range`, or may have one that cannot be read. */
bool hf_region_has_cells(HfRegion *region, HfOrder order, HfRange range, bool *has, GError **error);
