#include "wal/scan.h"

#include "base/json.h"
#include "base/text.h"
#include "format/cell_text.h"
#include "wal/events.h"

/* The others need the cells in order. */
static const unsigned FILTERS_OF_A_LOG = 1U << HF_FILTER_FROM | 1U << HF_FILTER_TO | 1U << HF_FILTER_PREFIX |
                                         1U << HF_FILTER_ROW | 1U << HF_FILTER_COLUMN;

static bool refuse(HfSlice text, const char *why, GError **error) {
    g_autofree char *shown = hf_excerpt(text);
    return hf_invalid(error, "bad filter %s: %s", shown, why);
}

bool hf_wal_filters_add(HfWalFilters *filters, HfSlice text, GError **error) {
    HfReader in = hf_reader(text);
    bool is_table = hf_read_literal(&in, "table=");
    if (!is_table && !hf_read_literal(&in, "region="))
        return hf_filters_add(&filters->cells, text, error) &&
               (!(filters->cells.given & ~FILTERS_OF_A_LOG) ||
                refuse(text, "a log takes from, to, prefix, row, column, table and region", error));
    GBytes **name = is_table ? &filters->table : &filters->region;
    if (*name)
        return refuse(text, "only column may be repeated", error);
    if (is_table)
        hf_read_literal(&in, "default:"); /* which a log leaves out */
    *name = hf_slice_to_bytes(in.rest);
    return true;
}

void hf_wal_filters_copy(HfWalFilters *copy, const HfWalFilters *filters) {
    hf_filters_copy(&copy->cells, &filters->cells);
    copy->table = filters->table ? g_bytes_ref(filters->table) : NULL;
    copy->region = filters->region ? g_bytes_ref(filters->region) : NULL;
}

void hf_wal_filters_clear(HfWalFilters *filters) {
    hf_filters_clear(&filters->cells);
    g_clear_pointer(&filters->table, g_bytes_unref);
    g_clear_pointer(&filters->region, g_bytes_unref);
}

void hf_wal_scan_clear(HfWalScan *scan) {
    g_clear_pointer(&scan->reader, hf_wal_close);
    hf_buffer_clear(&scan->line_end);
}

static bool is_named(GBytes *wanted, const HfBuffer *name) {
    return !wanted || hf_slice_equal(hf_slice_of_bytes(wanted), hf_buffer_slice(name));
}

bool hf_wal_scan_keeps(const HfWalScan *scan, const HfCell *cell) {
    const HfFilters *filters = &scan->filters->cells;
    return (scan->lines != HF_WAL_MARKERS || hf_cell_is_event(cell)) &&
           (!filters->given || (hf_filters_keep_row_bytes(filters, cell->key.row) &&
                                hf_filters_keep_column(filters, &cell->key)));
}

static void put_tsv_end(HfBuffer *out, const HfWalEntry *entry) {
    hf_put_u8(out, '\t');
    hf_put_field(out, hf_buffer_slice(&entry->table));
    hf_put_u8(out, '\t');
    hf_put_field(out, hf_buffer_slice(&entry->region));
    hf_put_u8(out, '\t');
    hf_put_decimal(out, entry->sequence_id);
    hf_put_u8(out, '\t');
    hf_put_decimal(out, entry->write_time);
    hf_put_u8(out, '\n');
}

static void put_json_end(HfBuffer *out, const HfWalEntry *entry) {
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "table", hf_buffer_slice(&entry->table));
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "region", hf_buffer_slice(&entry->region));
    hf_put_text(out, ",\"sequence_id\":");
    hf_put_decimal(out, entry->sequence_id);
    hf_put_text(out, ",\"write_time\":");
    hf_put_decimal(out, entry->write_time);
    hf_put_text(out, "}\n");
}

static void put_line(HfWalScan *scan, HfBuffer *out, const HfWalEntry *entry, HfCell *cell) {
    cell->has_sequence_id = false; /* it is in the end that the entry's lines share */
    if (scan->lines == HF_WAL_MARKERS) {
        hf_put_u8(out, '{');
        hf_put_event_members(out, cell);
    } else {
        hf_put_cell_unended(out, scan->lines == HF_WAL_TSV ? HF_TEXT_TSV : HF_TEXT_JSONL, cell);
    }
    if (!scan->line_end.size)
        (scan->lines == HF_WAL_TSV ? put_tsv_end : put_json_end)(&scan->line_end, entry);
    hf_put(out, hf_buffer_slice(&scan->line_end));
}

bool hf_wal_scan_entry(HfWalScan *scan, const HfWalEntry **entry, GError **error) {
    if (!hf_check(hf_wal_lock(scan->reader), error) || !hf_wal_next(scan->reader, entry, error))
        return false;
    scan->is_at_end = !*entry;
    if (*entry && !(is_named(scan->filters->table, &(*entry)->table) &&
                    is_named(scan->filters->region, &(*entry)->region)))
        *entry = NULL;
    return true;
}

bool hf_wal_scan_step(HfWalScan *scan, HfBuffer *out, GError **error) {
    const HfWalEntry *entry = NULL;
    if (!hf_wal_scan_entry(scan, &entry, error))
        return false;
    if (!entry)
        return true;
    scan->line_end.size = 0;
    HfCell cell;
    for (size_t position = 0; hf_wal_entry_next(entry, &position, &cell);) {
        if (!hf_wal_scan_keeps(scan, &cell))
            continue;
        scan->count++;
        if (scan->lines != HF_WAL_NO_LINES)
            put_line(scan, out, entry, &cell);
    }
    return true;
}
