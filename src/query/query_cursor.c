#include "query/query_cursor.h"

#include "query/visible_cursor.h"

typedef struct {
    HfCursor base;
    HfCursor *inner;
    HfQuery query;
    bool is_stored;   /* so that the filters of time are still to be applied */
    bool tests_cells; /* some filter is more than a range */
    HfRange range;
    HfFilterBounds bounds;
    HfBuffer resolved_bytes;
    HfCell resolved;
} Cursor;

/* Only in byte order do the rows with a prefix stand together, and in an unknown order no range of rows does.
 */
static bool keeps_row(const Cursor *cursor, HfSlice row) {
    const HfFilters *filters = cursor->query.filters;
    if (cursor->base.order == HF_ORDER_BYTES)
        return true;
    return cursor->base.order == HF_ORDER_UNKNOWN
               ? hf_filters_keep_row_bytes(filters, row)
               : hf_slice_has_prefix(row, hf_filters_bytes(filters, HF_FILTER_PREFIX));
}

static bool keeps(const Cursor *cursor, const HfKey *key) {
    return keeps_row(cursor, key->row) && hf_filters_keep_column(cursor->query.filters, key) &&
           (!cursor->is_stored || hf_query_keeps_time(&cursor->query, key));
}

static bool settle(Cursor *cursor, GError **error) {
    HfCursor *inner = cursor->inner;
    HfStore *store = cursor->query.store;
    cursor->base.cell = NULL;
    while (cursor->tests_cells && inner->cell && !keeps(cursor, &inner->cell->key))
        if (!hf_cursor_next(inner, error))
            return false;
    if (!inner->cell || !inner->cell->tags.size || !store->class->resolve || cursor->query.skips_values) {
        cursor->base.cell = inner->cell;
        return true;
    }
    cursor->resolved = *inner->cell;
    if (!store->class->resolve(store, &cursor->resolved, &cursor->resolved_bytes, error))
        return false;
    cursor->base.cell = &cursor->resolved;
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    range = hf_range_narrow(base->order, range, cursor->range);
    return hf_range_is_empty(base->order, range) ||
           (hf_cursor_seek(cursor->inner, range, error) && settle(cursor, error));
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return hf_cursor_next(cursor->inner, error) && settle(cursor, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    range = hf_range_narrow(base->order, range, cursor->range);
    if (hf_range_is_empty(base->order, range))
        return true;
    bool ok = hf_cursor_peek_last(cursor->inner, range, error);
    base->cell = cursor->inner->cell;
    return ok;
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    hf_cursor_free(cursor->inner);
    hf_filter_bounds_clear(&cursor->bounds);
    hf_buffer_clear(&cursor->resolved_bytes);
    g_free(cursor);
}

static bool needs_tests(const Cursor *cursor) {
    unsigned tested =
        1U << HF_FILTER_COLUMN | 1U << HF_FILTER_AT | 1U << HF_FILTER_UNDELETE | 1U << HF_FILTER_ASOF;
    return cursor->base.order != HF_ORDER_BYTES || (cursor->query.filters->given & tested);
}

HfCursor *hf_query_cursor(const HfQuery *query) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    int64_t versions =
        query->choice == HF_CELLS_NEWEST ? 1 : hf_filters_number(query->filters, HF_FILTER_VERSIONS, 0);
    HfSelection selection = hf_query_selection(query);
    HfCursor *inner = query->store->class->cursor(query->store, &selection);
    bool is_stored = !versions && query->choice != HF_CELLS_WITHOUT_WRITE_ORDER;
    if (!is_stored)
        inner = hf_visible_cursor_new(inner, query, versions);
    if (query->filters->rows)
        inner = hf_row_set_cursor_new(inner, query->filters->rows);
    if (!query->filters->given && !query->store->class->resolve)
        return inner;
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){.base = {.class = &class, .order = inner->order},
                       .inner = inner,
                       .query = *query,
                       .is_stored = is_stored};
    cursor->range = hf_filters_range(query->filters, inner->order, &cursor->bounds);
    cursor->tests_cells = needs_tests(cursor);
    return &cursor->base;
}
