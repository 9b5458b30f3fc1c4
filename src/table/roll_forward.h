/* What it takes to roll a snapshot forward, beyond what replay does for a table. */
#pragma once

#include "table/table.h"
#include "wal/edits.h"

/* Leaves in `others`, the edits of regions that the snapshot lacks, only those of regions made after it.
 * Warns of what the logs cannot bring back. Sets `*fault`, unless it is set, if some of those edits are
 * locked. */
bool hf_roll_forward_prepare(HfTable *snapshot, const HfEdits *edits, const HfTableEdits *logged,
                             GPtrArray *others, GError **fault, GError **error);
