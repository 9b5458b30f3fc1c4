/* A volume that remembers another's listings and small files, and its failures, so that one thread can wait
 * for what a second will ask. It is for one thread at a time. */
#pragma once

#include "io/source.h"

/* Borrows both. `listings` may be NULL, and else is what `list_all` gave. */
HfVolume *hf_memo_volume_new(HfVolume *inner, GHashTable *listings);
