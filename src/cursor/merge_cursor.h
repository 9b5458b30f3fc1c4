/* Several cursors as one. */
#pragma once

#include "cursor/cursor.h"

/* Takes over an array of cursors, which frees them. Of equal keys the one with the higher sequence id comes
 * first, if `heeds_sequence_ids`; and then the one from the earlier cursor. */
HfCursor *hf_merge_cursor_new(HfOrder order, GPtrArray *cursors, bool heeds_sequence_ids);

/* Has a merge call `release` once it has freed its cursors, for whatever those depend on. */
void hf_merge_cursor_hold(HfCursor *merge, void *data, GDestroyNotify release);

static inline GPtrArray *hf_cursor_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)hf_cursor_free);
}

static inline int hf_cell_compare(HfOrder order, bool heeds_sequence_ids, const HfCell *a, const HfCell *b) {
    int keys = hf_key_compare(order, &a->key, &b->key);
    return keys || !heeds_sequence_ids ? keys : HF_COMPARE(b->sequence_id, a->sequence_id);
}
