/* Goes through a query row by row, in either direction and up to a limit. A row's cells always run forward.
 * One thread at a time may use a scan.
 */
#pragma once

#include "query/query_cursor.h"
#include "query/reverse_rows.h"

typedef struct {
    const HfCell *cell; /* NULL at the end */
    bool starts_row;
    int64_t rows_done; /* before this one; set it before seeking, to resume under a limit */

    /* These come from the query's filters, and may be changed before seeking. */
    bool is_reverse;
    int64_t limit;

    /* Private. */
    HfQuery query;
    HfCursor *cursor;
    HfReverseRows *reverse;
    HfBuffer row, spare_row;
    HfBounds bounds;
} HfScan;

/* The query for reading once through what `filters` leave. */
HfQuery hf_scan_query(HfStore *store, const HfFilters *filters);

void hf_scan_init(HfScan *scan, const HfQuery *query);
void hf_scan_clear(HfScan *scan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfScan, hf_scan_clear)

/* `range` must be of whole rows, and last as long as the scan. */
bool hf_scan_seek(HfScan *scan, HfRange range, GError **error);

/* The same, but begins at `row`. */
bool hf_scan_resume(HfScan *scan, HfRange range, HfSlice row, GError **error);

bool hf_scan_next(HfScan *scan, GError **error);
bool hf_scan_next_row(HfScan *scan, GError **error);

/* Gives every cell of a query to `sink`. */
bool hf_scan_all(const HfQuery *query, HfCellSink *sink, void *data, GError **error);

/* As hf_scan_next(), for a caller that has no use for the rows. Most scans then need not follow them. */
static inline bool hf_scan_next_cell(HfScan *scan, GError **error) {
    if (scan->is_reverse || scan->limit != INT64_MAX)
        return hf_scan_next(scan, error);
    bool ok = hf_cursor_next(scan->cursor, error);
    scan->cell = ok ? scan->cursor->cell : NULL;
    return ok;
}
