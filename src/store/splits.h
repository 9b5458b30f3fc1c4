/* Cuts a store into ranges of rows of about equal size, by its indexes alone. */
#pragma once

#include "store/store.h"

/* The rows, as GBytes and in order, at which to cut `range` into up to `count` ranges. A row is never
 * divided, so a large one makes for fewer. Values in MOB files do not count. */
GPtrArray *hf_store_splits(HfStore *store, HfRange range, uint64_t count, GError **error);
