/* Gathers a file's bytes into large pieces, which cost the kernel much less than a write for each block, and
 * can leave the writing to another thread. */
#pragma once

#include "base/jobs.h"
#include "base/slice.h"

typedef struct HfWriteBehind HfWriteBehind;

/* Borrows `descriptor`, that of an empty regular file. With NULL for `workers`, the caller's thread does the
 * writing. */
HfWriteBehind *hf_write_behind_new(int descriptor, HfWorkers *workers);

/* Drops what has not been written. */
void hf_write_behind_free(HfWriteBehind *behind);

/* These return false with errno set if any write so far has failed. */
bool hf_write_behind_add(HfWriteBehind *behind, HfSlice bytes);
bool hf_write_behind_flush(HfWriteBehind *behind);
