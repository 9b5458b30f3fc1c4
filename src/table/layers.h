/* Tables that lie over one another, as incremental backups lie over a full one. */
#pragma once

#include "store/store.h"

/* Takes over an array of two or more tables, oldest first, which frees them. Of equal keys, the newer store's
 * comes first. It fails if their orders differ. */
HfStore *hf_layers_new(GPtrArray *stores, GError **error);

/* The newest layer, or the table of an overlay; any other kind of store itself. */
HfStore *hf_store_top(HfStore *store);
