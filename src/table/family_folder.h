/* Which entries of a family's folder are its store files. */
#pragma once

#include "table/folder_walk.h"

/* Adds the family whose folder this is to `region`, with its files. */
bool hf_walk_read_family(HfFolderWalk *walk, HfRegion *region, const char *folder, GError **error);
