#include "api/scan.h"

#include "api/query.h"
#include "query/advice.h"
#include "query/scan.h"
#include "wal/scan.h"

struct hfile_scan {
    hfile_source *source;
    HfWalFilters filters; /* a store has use for its `cells` alone */
    bool has_begun;
    GError *fault;

    HfScan store;

    HfWalScan log;
    const HfWalEntry *entry;
    size_t position; /* of the next cell in it */
    HfCell cell;
};

static bool start_log(hfile_scan *scan, hfile_query query, GError **error) {
    for (size_t i = 0; i < query.count; i++)
        if (!hf_wal_filters_add(&scan->filters, hf_api_slice(query.terms[i]), error))
            return false;
    scan->log =
        (HfWalScan){hf_tree_open_log(scan->source->node, error), &scan->filters, .lines = HF_WAL_NO_LINES};
    return scan->log.reader != NULL;
}

static bool start_store(hfile_scan *scan, hfile_query query, bool skips_values, GError **error) {
    HfStore *store = hf_api_store(scan->source, error);
    if (!store || !hf_api_add_terms(scan->source, &scan->filters.cells, query, error))
        return false;
    hf_advise_on_filters(store, &scan->filters.cells, NULL);
    HfQuery own = hf_scan_query(store, &scan->filters.cells);
    own.skips_values = skips_values;
    hf_scan_init(&scan->store, &own);
    return true;
}

static hfile_scan *scan_new(hfile_source *source, hfile_query query, bool skips_values, GError **error) {
    hfile_scan *scan = g_new0(hfile_scan, 1);
    scan->source = hf_api_source_ref(source);
    if (!(hfile_source_kind(source) == HFILE_LOG ? start_log(scan, query, error)
                                                 : start_store(scan, query, skips_values, error)))
        g_clear_pointer(&scan, hfile_scan_free);
    return scan;
}

hfile_scan *hf_api_scan_new(hfile_source *source, hfile_query query, GError **error) {
    return scan_new(source, query, false, error);
}

hfile_status hfile_scan_new(hfile_source *source, hfile_query query, hfile_scan **scan) {
    GError *fault = NULL;
    *scan = hf_api_scan_new(source, query, &fault);
    return hf_api_io_status(fault);
}

void hfile_scan_free(hfile_scan *scan) {
    if (!scan)
        return;
    g_clear_error(&scan->fault);
    hf_scan_clear(&scan->store);
    hf_wal_scan_clear(&scan->log);
    hf_wal_filters_clear(&scan->filters);
    hfile_source_free(scan->source);
    g_free(scan);
}

/* After a step through the log that may have reached its end. */
static bool note_tail(const hfile_scan *scan) {
    g_autoptr(GError) tail = scan->log.is_at_end ? hf_wal_describe_tail(scan->log.reader) : NULL;
    if (tail)
        hf_api_note(scan->source, tail->message);
    return true;
}

static bool next_in_log(hfile_scan *scan, const HfCell **cell, GError **error) {
    for (*cell = NULL; !*cell && !scan->log.is_at_end;) {
        if (scan->entry && hf_wal_entry_next(scan->entry, &scan->position, &scan->cell)) {
            scan->cell.sequence_id = scan->entry->sequence_id;
            *cell = hf_wal_scan_keeps(&scan->log, &scan->cell) ? &scan->cell : NULL;
            continue;
        }
        scan->position = 0;
        if (!hf_wal_scan_entry(&scan->log, &scan->entry, error) || !note_tail(scan))
            return false;
    }
    return true;
}

static inline bool next_in_store(hfile_scan *scan, const HfCell **cell, GError **error) {
    HfScan *cells = &scan->store;
    bool ok = scan->has_begun ? !cells->cell || hf_scan_next_cell(cells, error)
                              : hf_scan_seek(cells, HF_WHOLE_RANGE, error);
    scan->has_begun = true;
    *cell = cells->cell;
    return ok;
}

/* A scan that has failed is on no cell, which must not pass for its end. */
static inline bool step(hfile_scan *scan, const HfCell **cell) {
    return !scan->fault && (scan->log.reader ? next_in_log(scan, cell, &scan->fault)
                                             : next_in_store(scan, cell, &scan->fault));
}

bool hf_api_scan_next(hfile_scan *scan, const HfCell **cell, GError **error) {
    return step(scan, cell) || hf_check(scan->fault, error);
}

bool hf_api_scan_fill(hfile_scan *scan, HfTextFormat format, HfBuffer *out, size_t wanted, GError **error) {
    uint64_t before = scan->log.count;
    const HfCell *cell = NULL;
    bool ok = true;
    scan->log.lines = format == HF_TEXT_JSONL ? HF_WAL_JSONL : HF_WAL_TSV;
    while (scan->log.reader && ok && !scan->log.is_at_end && out->size < wanted)
        ok = hf_wal_scan_step(&scan->log, out, error) && note_tail(scan);
    uint64_t count = scan->log.count - before;
    for (; !scan->log.reader && out->size < wanted && (ok = next_in_store(scan, &cell, error)) && cell;
         count++)
        hf_put_cell(out, format, cell);
    scan->source->context->items_given += count;
    return ok;
}

hfile_status hfile_scan_next(hfile_scan *scan, hfile_cell *cell) {
    const HfCell *next = NULL;
    if (!step(scan, &next))
        return hf_api_io_status(g_error_copy(scan->fault));
    if (!next)
        return hf_api_no_cell();
    *cell = hf_api_show_cell(next);
    return HFILE_OK;
}

hfile_origin hfile_scan_origin(const hfile_scan *scan) {
    const HfWalEntry *entry = scan->entry;
    return entry ? (hfile_origin){hf_api_bytes(hf_buffer_slice(&entry->table)),
                                  hf_api_bytes(hf_buffer_slice(&entry->region)), entry->write_time}
                 : (hfile_origin){{0}, {0}, 0};
}

hfile_status hfile_source_count(hfile_source *source, hfile_query query, uint64_t *count) {
    enum { STEP = 4096 };
    GError *fault = NULL;
    hfile_scan *scan = scan_new(source, query, true, &fault);
    *count = 0;
    for (const HfCell *cell = NULL; scan && hf_api_scan_next(scan, &cell, &fault) && cell;)
        if (++*count % STEP == 0)
            source->context->items_given += STEP;
    hfile_scan_free(scan);
    return hf_api_io_status(fault);
}
