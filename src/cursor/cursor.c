#include "cursor/cursor.h"

enum { STEPS_WORTH_A_SEEK = 32 };

bool hf_cursor_skip(HfCursor *cursor, const HfKey *key, GError **error) {
    for (int steps = 0; steps < STEPS_WORTH_A_SEEK; steps++) {
        const HfCell *cell = cursor->cell;
        if (!cell || !hf_slice_equal(cell->key.row, key->row) || hf_key_compare_in_row(&cell->key, key) >= 0)
            return true;
        if (!hf_cursor_next(cursor, error))
            return false;
    }
    return hf_cursor_seek(cursor, (HfRange){key, cursor->until}, error);
}

HfRange hf_range_narrow(HfOrder order, HfRange a, HfRange b) {
    if (b.from && (!a.from || hf_key_compare(order, b.from, a.from) > 0))
        a.from = b.from;
    if (b.until && (!a.until || hf_key_compare(order, b.until, a.until) < 0))
        a.until = b.until;
    return a;
}

HfSlice hf_prefix_end(HfSlice prefix, HfBuffer *out) {
    hf_buffer_set(out, prefix);
    while (out->size && out->data[out->size - 1] == UINT8_MAX)
        out->size--;
    if (out->size)
        out->data[out->size - 1]++;
    return hf_buffer_slice(out);
}
