/* Loads the data blocks ahead of a long scan on another thread. The scanning thread loads some too rather
 * than wait, so both cores are busy even where decompression is nearly all the work. */
#pragma once

#include "file/index_walk.h"

typedef struct HfReadAhead HfReadAhead;

/* Begins with the block that `walk` is on, and ends before `until`, which must outlive it. NULL if there is
 * no other core to use. */
HfReadAhead *hf_read_ahead_new(const HfIndexWalk *walk, const HfKey *until);
void hf_read_ahead_free(HfReadAhead *ahead);

/* The next block in turn, if that is the one at `offset`. Else NULL, also if it would not load: it is for the
 * caller to meet that fault and report it. */
HfBlock *hf_read_ahead_take(HfReadAhead *ahead, uint64_t offset);
