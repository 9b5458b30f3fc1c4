#include "table/table_cursor.h"

#include "cursor/merge_cursor.h"
#include "table/look_ahead.h"
#include "table/region_cursor.h"

typedef struct {
    HfCursor base;
    HfTable *table;
    HfSelection selection;
    HfCursor *cells; /* of span `number` */
    unsigned number;
    HfLookAhead *ahead[2]; /* backward and forward, from when it first goes on to a neighbour */
} Cursor;

/* The sequence ids of two regions cannot be compared, so of equal keys the newer region's comes first. */
HfCursor *hf_span_cursor(const HfSpan *span, HfOrder order, const HfSelection *selection, GError **error) {
    if (!hf_check(span->error, error))
        return NULL;
    if (span->regions->len == 1)
        return hf_region_cursor(span->regions->pdata[0], NULL, order, selection, error);
    g_autoptr(GPtrArray) cursors = hf_cursor_array_new();
    for (unsigned i = 0; i < span->regions->len; i++) {
        HfCursor *cursor = hf_region_cursor(span->regions->pdata[i], span->regions, order, selection, error);
        if (!cursor)
            return NULL;
        g_ptr_array_add(cursors, cursor);
    }
    return hf_merge_cursor_new(order, g_steal_pointer(&cursors), false);
}

static const HfSpan *span_at(const Cursor *cursor, unsigned number) {
    return hf_table_span(cursor->table, number);
}

static void look_ahead(Cursor *cursor, HfRange range, unsigned number, int step) {
    HfLookAhead **ahead = &cursor->ahead[step > 0];
    if (!cursor->cells || number != cursor->number + (unsigned)step)
        return;
    *ahead = *ahead ? *ahead : hf_look_ahead_new(cursor->table, &cursor->selection, step, true);
    hf_look_ahead_reach(*ahead, number, range);
}

static bool enter(Cursor *cursor, unsigned number, GError **error) {
    if (cursor->cells && cursor->number == number)
        return true;
    g_clear_pointer(&cursor->cells, hf_cursor_free);
    cursor->number = number;
    cursor->cells = hf_span_cursor(span_at(cursor, number), cursor->base.order, &cursor->selection, error);
    return cursor->cells != NULL;
}

/* Goes from span `number` in steps of `step` until one has a cell in `range`. */
static bool search(Cursor *cursor, HfRange range, unsigned number, int step, GError **error) {
    cursor->base.cell = NULL;
    for (unsigned first = number; !cursor->base.cell && span_at(cursor, number); number += (unsigned)step) {
        HfRange part = hf_range_narrow(cursor->base.order, range, span_at(cursor, number)->range);
        /* Backward, the range may end just where the first span tried begins. */
        if (hf_range_is_empty(cursor->base.order, part)) {
            if (step > 0 || number != first)
                break;
            continue;
        }
        look_ahead(cursor, range, number, step);
        if (!enter(cursor, number, error) ||
            !(step > 0 ? hf_cursor_seek : hf_cursor_peek_last)(cursor->cells, part, error))
            return false;
        cursor->base.cell = cursor->cells->cell;
    }
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return search(cursor, range, range.from ? hf_table_find_span(cursor->table, range.from) : 0, 1, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return search(cursor, range,
                  range.until ? hf_table_find_span(cursor->table, range.until)
                              : cursor->table->spans->len - 1,
                  -1, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    bool ok = hf_cursor_next(cursor->cells, error);
    base->cell = ok ? cursor->cells->cell : NULL;
    return ok && (base->cell || search(cursor, (HfRange){NULL, base->until}, cursor->number + 1, 1, error));
}

static void cursor_free(HfCursor *base) {
    g_clear_pointer(&((Cursor *)base)->cells, hf_cursor_free);
    hf_look_ahead_free(((Cursor *)base)->ahead[0]);
    hf_look_ahead_free(((Cursor *)base)->ahead[1]);
    g_free(base);
}

HfCursor *hf_table_cursor(HfStore *store, const HfSelection *selection) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){
        .base = {.class = &class, .order = store->order}, .table = (HfTable *)store, .selection = *selection};
    return &cursor->base;
}
