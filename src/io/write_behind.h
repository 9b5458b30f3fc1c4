/* Gathers a file's bytes into large pieces, which cost the kernel much less than a write for each block, and
 * can leave the writing to another thread. */
#pragma once

#include "base/slice.h"

typedef struct HfWriteBehind HfWriteBehind;

/* Borrows `descriptor`, that of an empty regular file. */
HfWriteBehind *hf_write_behind_new(int descriptor, bool has_helper);

/* Drops what has not been written. */
void hf_write_behind_free(HfWriteBehind *behind);

/* These return false with errno set if any write so far has failed. */
bool hf_write_behind_add(HfWriteBehind *behind, HfSlice bytes);
bool hf_write_behind_flush(HfWriteBehind *behind);
