/* How much a scan would read, as far as the indexes tell. */
#pragma once

#include "store/store.h"

/* These are reckoned and not counted, and a damaged trailer can make them of any size. */
typedef struct {
    double work; /* the bytes of blocks, uncompressed, and an allowance for opening each file */
    double cells;
    double cell_bytes; /* with their keys spelled out; rather too many than too few */
} HfWeight;

/* Opens no more files once the work is over `limit`, and takes the rest to be like those that it saw. What
 * cannot be opened just now is taken to be over the limit. */
HfWeight hf_store_weigh(HfStore *store, HfRange range, const HfSelection *selection, double limit);
