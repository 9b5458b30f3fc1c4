/* A Hudi partition as a store. */
#pragma once

#include "hudi/partition.h"

/* `entries` are those of the folder at `path`. */
HfStore *hf_hudi_store_open(HfContext *context, const char *path, HfStat stat, const GArray *entries,
                            GError **error);

/* NULL for any other kind of store. */
HfHudiPartition *hf_store_as_hudi(HfStore *store);
