/* Has a worker load the data blocks ahead of a long scan, as far as the budget allows. The scanning thread
 * loads some too rather than wait, so both cores are busy even where decompression is nearly all the work.
 * Only that thread may call these functions. */
#pragma once

#include "file/index_walk.h"

typedef struct HfReadAhead HfReadAhead;

/* Begins with the block that `walk` is on, and ends before `until`, which must outlive it. `block_size` is a
 * guess at a block's size in memory. NULL if there is no other core to use. */
HfReadAhead *hf_read_ahead_new(const HfIndexWalk *walk, const HfKey *until, size_t block_size);
void hf_read_ahead_free(HfReadAhead *ahead);

/* Call it for each block in turn. NULL if the one at `offset` was not read ahead, or would not load: it is
 * for the caller to meet that fault and report it. */
HfBlock *hf_read_ahead_take(HfReadAhead *ahead, uint64_t offset);
