/* A region's table, range and id, as its .regioninfo and the catalog hold them. */
#pragma once

#include "table/table.h"

#define HF_REGION_INFO ".regioninfo"

/* From a cell of the catalog. NULL if it is malformed. */
Hf__Pb__RegionInfo *hf_region_info_parse_cell(HfSlice value);

/* The name of its folder. */
char *hf_region_info_folder_name(const Hf__Pb__RegionInfo *info);

/* Gives `region` what the .regioninfo in `folder` says, and the table its name if it has none. Where the file
 * has a schema too, that goes to table->region_schema. */
bool hf_region_read_info(HfTable *table, HfRegion *region, HfVolume *volume, const char *folder,
                         GError **error);
