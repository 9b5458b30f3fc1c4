/* What a schema needs to know of the store that it is for, whichever kind that is. */
#pragma once

#include "table/table.h"

/* The table that a store is, or that is its newest layer. NULL if there is none. */
HfTable *hf_store_table(HfStore *store);

/* For messages. */
const char *hf_store_path(HfStore *store);
