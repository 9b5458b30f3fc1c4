/* Which Puts of one column are hidden under NEW_VERSION_BEHAVIOR, where the order of writing decides. The
 * state is a buffer of moments, which starts as {0}. */
#pragma once

#include "format/cell.h"
#include "query/marker.h"

/* At each new column, and before the buffer is cleared. */
void hf_moments_reset(HfBuffer *moments);

void hf_moments_add(HfBuffer *moments, HfMarker marker);

/* `replaced_at` is the sequence id of a later Put with the same timestamp, or NULL if there is none. */
bool hf_moments_hide(HfBuffer *moments, int32_t max_versions, const HfCell *put, unsigned label,
                     const int64_t *replaced_at);
