#include "query/scan.h"

HfQuery hf_scan_query(HfStore *store, const HfFilters *filters) {
    /* A few rows are worth caching. */
    unsigned small = 1U << HF_FILTER_ROW | 1U << HF_FILTER_LIMIT;
    return (HfQuery){
        .store = store, .filters = filters, .mode = filters->given & small ? HF_READ_POINTS : HF_READ_BULK};
}

void hf_scan_init(HfScan *scan, const HfQuery *query) {
    *scan = (HfScan){
        .is_reverse = hf_filters_have(query->filters, HF_FILTER_REVERSE),
        .limit = hf_filters_number(query->filters, HF_FILTER_LIMIT, INT64_MAX),
        .query = *query,
        .cursor = hf_query_cursor(query),
    };
}

void hf_scan_clear(HfScan *scan) {
    g_clear_pointer(&scan->reverse, hf_reverse_rows_free);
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

static bool begin_previous_row(HfScan *scan, GError **error) {
    scan->starts_row = true;
    return scan->rows_done >= scan->limit || hf_reverse_rows_previous_row(scan->reverse, &scan->cell, error);
}

bool hf_scan_seek(HfScan *scan, HfRange range, GError **error) {
    scan->cell = NULL;
    if (!scan->is_reverse)
        return scan->rows_done >= scan->limit ||
               (hf_cursor_seek(scan->cursor, range, error) && begin_row(scan));
    if (!scan->reverse)
        scan->reverse = hf_reverse_rows_new(&scan->query, scan->cursor);
    hf_reverse_rows_start(scan->reverse, range);
    return begin_previous_row(scan, error);
}

bool hf_scan_resume(HfScan *scan, HfRange range, HfSlice row, GError **error) {
    HfKey edge = scan->is_reverse ? hf_key_after_row(row) : hf_key_before_row(row);
    return hf_scan_seek(scan, scan->is_reverse ? (HfRange){range.from, &edge} : (HfRange){&edge, range.until},
                        error);
}

/* The cursor has left the current row. */
static bool end_row(HfScan *scan, GError **error) {
    scan->rows_done++;
    return scan->is_reverse ? begin_previous_row(scan, error) : begin_row(scan);
}

static bool next_in_reverse(HfScan *scan, GError **error) {
    scan->starts_row = false;
    return hf_reverse_rows_next_in_row(scan->reverse, &scan->cell, error) &&
           (scan->cell || end_row(scan, error));
}

/* The last row of a limit is read on its own, so that the scan does not run into whatever follows it. */
static bool confine_to_last_row(HfScan *scan, GError **error) {
    bool is_due = scan->starts_row && scan->rows_done + 1 == scan->limit;
    return !is_due || hf_cursor_seek(scan->cursor,
                                     hf_row_range(&scan->bounds, hf_buffer_set(&scan->spare_row,
                                                                               hf_buffer_slice(&scan->row))),
                                     error);
}

bool hf_scan_next(HfScan *scan, GError **error) {
    HfCursor *cursor = scan->cursor;
    scan->cell = NULL;
    if (scan->is_reverse)
        return next_in_reverse(scan, error);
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
