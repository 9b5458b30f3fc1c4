/* While work goes through a remote table's regions in order, has workers open the ones to come. What fails
 * there is left for the work itself to meet. Only the working thread may call these. */
#pragma once

#include "table/table.h"

typedef struct HfLookAhead HfLookAhead;

/* Borrows `selection`. `step` is 1 or -1. If it `reads`, it also fetches the start of each file. NULL if the
 * table is local. The functions below take that. */
HfLookAhead *hf_look_ahead_new(const HfTable *table, const HfSelection *selection, int step, bool reads);
void hf_look_ahead_free(HfLookAhead *ahead);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfLookAhead, hf_look_ahead_free)

/* Call it before entering span `number`, on the way through `range`. It looks further the longer the way has
 * been. */
void hf_look_ahead_reach(HfLookAhead *ahead, unsigned number, HfRange range);

/* The same for work that goes forward by regions. It begins to look ahead at the second. */
void hf_look_ahead_reach_region(HfLookAhead *ahead, const HfRegion *region, HfRange range);
