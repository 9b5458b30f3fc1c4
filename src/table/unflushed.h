/* The edits that a table has from logs, as a store of their own. */
#pragma once

#include "table/table.h"

/* Borrows `table`. */
HfStore *hf_unflushed_store_new(HfTable *table);
