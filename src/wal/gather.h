/* Reads logs into edits. */
#pragma once

#include "wal/edits.h"

/* Reads each of edits->logs once. It fails only for a transient reason: a log's own troubles are kept as
 * faults and remarks. */
bool hf_edits_gather(HfEdits *edits, GError **error);
