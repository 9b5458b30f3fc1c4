/* A MOB cell's value is the true value's length and the name of the HFile that holds it, under the same key.
 */
#pragma once

#include "table/table.h"

/* A table's `resolve`. */
bool hf_table_resolve_mob(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error);
