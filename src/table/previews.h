/* While a remote table's folder is walked, has workers fetch what the walk will ask of the regions to come.
 * Only the walking thread may call these. */
#pragma once

#include "table/folder_walk.h"

typedef struct HfPreviews HfPreviews;

/* Borrows `entries`, those of the table's folder. NULL if it is local. */
HfPreviews *hf_previews_new(HfFolderWalk *walk, const GArray *entries);

/* Gives the walk its own volume back. */
void hf_previews_free(HfPreviews *previews);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfPreviews, hf_previews_free)

/* Call it for each entry in turn. It gives the walk a volume that has the answers for that one. */
void hf_previews_next(HfPreviews *previews);
