#include "cursor/merge_cursor.h"

typedef struct {
    HfCursor base;
    GPtrArray *cursors;
    void *held;
    GDestroyNotify release;
    bool heeds_sequence_ids;
    unsigned count;  /* of those that are on a cell */
    unsigned heap[]; /* their numbers */
} Cursor;

static HfCursor *member(const Cursor *cursor, unsigned number) {
    return cursor->cursors->pdata[number];
}

static bool precedes(const Cursor *cursor, unsigned a, unsigned b) {
    int order = hf_cell_compare(cursor->base.order, cursor->heeds_sequence_ids, member(cursor, a)->cell,
                                member(cursor, b)->cell);
    return order ? order < 0 : a < b;
}

static void sift_down(Cursor *cursor, unsigned position) {
    unsigned *heap = cursor->heap, sinking = heap[position];
    for (unsigned child; (child = 2 * position + 1) < cursor->count; position = child) {
        child += child + 1 < cursor->count && precedes(cursor, heap[child + 1], heap[child]);
        if (precedes(cursor, sinking, heap[child]))
            break;
        heap[position] = heap[child];
    }
    heap[position] = sinking;
}

static bool show_first(Cursor *cursor) {
    cursor->base.cell = cursor->count ? member(cursor, cursor->heap[0])->cell : NULL;
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    cursor->count = 0;
    for (unsigned i = 0; i < cursor->cursors->len; i++) {
        if (!hf_cursor_seek(member(cursor, i), range, error))
            return false;
        if (member(cursor, i)->cell)
            cursor->heap[cursor->count++] = i;
    }
    for (unsigned position = cursor->count / 2; position--;)
        sift_down(cursor, position);
    return show_first(cursor);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    HfCursor *first = member(cursor, cursor->heap[0]);
    base->cell = NULL;
    if (!hf_cursor_next(first, error))
        return false;
    if (!first->cell)
        cursor->heap[0] = cursor->heap[--cursor->count];
    sift_down(cursor, 0);
    return show_first(cursor);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    const HfCell *last = NULL;
    for (unsigned i = 0; i < cursor->cursors->len; i++) {
        if (!hf_cursor_peek_last(member(cursor, i), range, error))
            return false;
        const HfCell *cell = member(cursor, i)->cell;
        if (cell && (!last || hf_key_compare(base->order, &cell->key, &last->key) > 0))
            last = cell;
    }
    base->cell = last;
    return true;
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    g_ptr_array_unref(cursor->cursors);
    if (cursor->release)
        cursor->release(cursor->held);
    g_free(cursor);
}

void hf_merge_cursor_hold(HfCursor *merge, void *data, GDestroyNotify release) {
    ((Cursor *)merge)->held = data;
    ((Cursor *)merge)->release = release;
}

HfCursor *hf_merge_cursor_new(HfOrder order, GPtrArray *cursors, bool heeds_sequence_ids) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_malloc(sizeof *cursor + cursors->len * sizeof(unsigned));
    *cursor = (Cursor){.base = {.class = &class, .order = order},
                       .cursors = cursors,
                       .heeds_sequence_ids = heeds_sequence_ids};
    return &cursor->base;
}
