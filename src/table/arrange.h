/* Which regions count for which rows. The rows are cut into spans wherever a region begins or ends, and in
 * each span a region counts unless another there carries its cells on. */
#pragma once

#include "table/table.h"

/* Sorts the regions into spans, and retires the parents of splits and merges. Where regions overlap or have
 * no range, this opens their files. It fails only for a transient reason. */
bool hf_table_arrange_regions(HfTable *table, GError **error);
