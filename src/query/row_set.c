#include "query/row_set.h"

HfRowSet *hf_row_set_ref(HfRowSet *set) {
    if (set)
        hf_references_add(&set->references);
    return set;
}

void hf_row_set_unref(HfRowSet *set) {
    if (set && hf_references_drop(&set->references))
        set->free(set);
}

typedef struct {
    HfCursor base;
    HfCursor *inner;
    const HfRowSet *set;
    unsigned next_range;
    HfBuffer row; /* the last that was tested */
    bool has_row, keeps_row;
} Cursor;

/* Stands on the first cell from `from` on in the ranges that are left. */
static bool enter_range(Cursor *cursor, const HfKey *from, GError **error) {
    cursor->inner->cell = NULL;
    while (!cursor->inner->cell && cursor->next_range < cursor->set->range_count) {
        HfRange range = hf_range_narrow(cursor->base.order, (HfRange){from, cursor->base.until},
                                        cursor->set->ranges[cursor->next_range++]);
        if (!hf_range_is_empty(cursor->base.order, range) && !hf_cursor_seek(cursor->inner, range, error))
            return false;
    }
    return true;
}

static bool step(Cursor *cursor, GError **error) {
    return hf_cursor_next(cursor->inner, error) && (cursor->inner->cell || enter_range(cursor, NULL, error));
}

static bool keeps(Cursor *cursor, HfSlice row) {
    if (!cursor->has_row || !hf_slice_equal(row, hf_buffer_slice(&cursor->row)))
        cursor->keeps_row = cursor->set->has(cursor->set, hf_buffer_set(&cursor->row, row));
    cursor->has_row = true;
    return cursor->keeps_row;
}

static bool settle(Cursor *cursor, GError **error) {
    while (cursor->inner->cell && !keeps(cursor, cursor->inner->cell->key.row))
        if (!step(cursor, error))
            return false;
    cursor->base.cell = cursor->inner->cell;
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    cursor->next_range = 0;
    return enter_range(cursor, range.from, error) && settle(cursor, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    base->cell = NULL;
    return step((Cursor *)base, error) && settle((Cursor *)base, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    for (unsigned i = cursor->set->range_count; i-- && !base->cell;) {
        HfRange part = hf_range_narrow(base->order, range, cursor->set->ranges[i]);
        if (hf_range_is_empty(base->order, part))
            continue;
        if (!hf_cursor_peek_last(cursor->inner, part, error))
            return false;
        base->cell = cursor->inner->cell;
    }
    return true;
}

static void cursor_free(HfCursor *base) {
    hf_cursor_free(((Cursor *)base)->inner);
    hf_buffer_clear(&((Cursor *)base)->row);
    g_free(base);
}

HfCursor *hf_row_set_cursor_new(HfCursor *inner, const HfRowSet *set) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){{.class = &class, .order = inner->order}, inner, .set = set};
    return &cursor->base;
}
