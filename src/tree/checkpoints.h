/* Points from which a listing or a stream can be taken up again by one seek. A checkpoint is opaque bytes
 * from whatever produces the entries; a position counts entries or bytes. However long the run, memory stays
 * bounded: checkpoints thin out evenly, but for the latest. */
#pragma once

#include "base/slice.h"

typedef struct HfCheckpoints HfCheckpoints;

HfCheckpoints *hf_checkpoints_new(void);
void hf_checkpoints_free(HfCheckpoints *checkpoints);

void hf_checkpoints_add(HfCheckpoints *checkpoints, uint64_t position, HfSlice checkpoint);

/* The last checkpoint at or before `*position`, which becomes the checkpoint's own. If there is none: empty,
 * and 0. Valid until the next hf_checkpoints_add(). */
HfSlice hf_checkpoints_find(const HfCheckpoints *checkpoints, uint64_t *position);
