#include "query/scan.h"

HfQuery hf_scan_query(HfStore *store, const HfFilters *filters) {
    /* A few rows are worth caching, and a reverse scan comes back to each block. */
    unsigned small = 1U << HF_FILTER_ROW | 1U << HF_FILTER_LIMIT | 1U << HF_FILTER_REVERSE;
    return (HfQuery){
        .store = store, .filters = filters, .mode = filters->given & small ? HF_READ_POINTS : HF_READ_BULK};
}

void hf_scan_init(HfScan *scan, const HfQuery *query) {
    *scan = (HfScan){
        .is_reverse = hf_filters_have(query->filters, HF_FILTER_REVERSE),
        .limit = hf_filters_number(query->filters, HF_FILTER_LIMIT, INT64_MAX),
        .cursor = hf_query_cursor(query),
    };
}

void hf_scan_clear(HfScan *scan) {
    g_clear_pointer(&scan->cursor, hf_cursor_free);
    hf_buffer_clear(&scan->row);
    hf_buffer_clear(&scan->spare_row);
}

static bool begin_row(HfScan *scan) {
    scan->cell = scan->rows_done < scan->limit ? scan->cursor->cell : NULL;
    scan->starts_row = true;
    if (scan->cell)
        hf_buffer_set(&scan->row, scan->cell->key.row);
    return true;
}

/* Tries each stored row before `until` in turn, since the filters may leave nothing of it. */
static bool begin_row_before(HfScan *scan, const HfKey *until, GError **error) {
    HfCursor *cursor = scan->cursor;
    for (; scan->rows_done < scan->limit; until = &scan->bounds.from) {
        if (!hf_cursor_peek_last(cursor, (HfRange){scan->range.from, until}, error))
            return false;
        if (!cursor->cell)
            break;
        /* Only a damaged file gives a row that is not earlier, and going on would never end. */
        if (until && cursor->order != HF_ORDER_UNKNOWN &&
            hf_key_compare(cursor->order, &cursor->cell->key, until) >= 0)
            return hf_damaged(error, "the keys are out of order in the block at %" PRIu64,
                              cursor->cell->block);
        if (!hf_cursor_seek(
                cursor, hf_row_range(&scan->bounds, hf_buffer_set(&scan->spare_row, cursor->cell->key.row)),
                error))
            return false;
        if (cursor->cell)
            return begin_row(scan);
    }
    return true;
}

static bool start(HfScan *scan, HfRange range, GError **error) {
    scan->cell = NULL;
    if (scan->is_reverse)
        return begin_row_before(scan, range.until, error);
    return scan->rows_done >= scan->limit || (hf_cursor_seek(scan->cursor, range, error) && begin_row(scan));
}

bool hf_scan_seek(HfScan *scan, HfRange range, GError **error) {
    scan->range = range;
    return start(scan, range, error);
}

bool hf_scan_resume(HfScan *scan, HfRange range, HfSlice row, GError **error) {
    HfKey edge = scan->is_reverse ? hf_key_after_row(row) : hf_key_before_row(row);
    scan->range = range;
    return start(scan, scan->is_reverse ? (HfRange){range.from, &edge} : (HfRange){&edge, range.until},
                 error);
}

/* The cursor has left the current row. */
static bool end_row(HfScan *scan, GError **error) {
    scan->rows_done++;
    return scan->is_reverse ? begin_row_before(scan, &scan->bounds.from, error) : begin_row(scan);
}

/* The last row of a limit is read on its own, so that the scan does not run into whatever follows it. */
static bool confine_to_last_row(HfScan *scan, GError **error) {
    bool is_due = scan->starts_row && !scan->is_reverse && scan->rows_done + 1 == scan->limit;
    return !is_due || hf_cursor_seek(scan->cursor,
                                     hf_row_range(&scan->bounds, hf_buffer_set(&scan->spare_row,
                                                                               hf_buffer_slice(&scan->row))),
                                     error);
}

bool hf_scan_next(HfScan *scan, GError **error) {
    HfCursor *cursor = scan->cursor;
    scan->cell = NULL;
    if (!confine_to_last_row(scan, error) || (cursor->cell && !hf_cursor_next(cursor, error)))
        return false;
    if (!cursor->cell || !hf_slice_equal(cursor->cell->key.row, hf_buffer_slice(&scan->row)))
        return end_row(scan, error);
    scan->cell = cursor->cell;
    scan->starts_row = false;
    return true;
}

bool hf_scan_next_row(HfScan *scan, GError **error) {
    HfKey end = hf_key_after_row(hf_buffer_slice(&scan->row));
    scan->cell = NULL;
    bool needs_skip = !scan->is_reverse && scan->rows_done + 1 < scan->limit;
    return (!needs_skip || hf_cursor_skip(scan->cursor, &end, error)) && end_row(scan, error);
}

bool hf_scan_all(const HfQuery *query, HfCellSink *sink, void *data, GError **error) {
    g_auto(HfScan) scan;
    hf_scan_init(&scan, query);
    bool ok = hf_scan_seek(&scan, HF_WHOLE_RANGE, error);
    while (ok && scan.cell)
        ok = sink(data, scan.cell, error) && hf_scan_next(&scan, error);
    return ok;
}
