/* A table with edits that were replayed elsewhere, so that many machines need not each read the logs. */
#pragma once

#include "store/store.h"

/* Borrows `table`. Takes over `edits`, whose cells have their sequence ids, or which is NULL. */
HfStore *hf_overlay_new(HfStore *table, HfStore *edits);

/* The table of an overlay; any other kind of store itself. */
HfStore *hf_overlay_table(HfStore *store);
