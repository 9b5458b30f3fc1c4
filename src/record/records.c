#include "record/records.h"

#include "record/source.h"

void hf_records_init(HfRecords *records, const HfPlan *plan, bool is_for_points) {
    HfQuery query = hf_scan_query(plan->store, &plan->filters);
    query.choice = HF_CELLS_NEWEST;
    query.mode = is_for_points ? HF_READ_POINTS : query.mode;
    *records = (HfRecords){.limit = hf_filters_number(&plan->filters, HF_FILTER_LIMIT, INT64_MAX)};
    hf_row_init(&records->row, plan);
    hf_scan_init(&records->scan, &query);
}

void hf_records_clear(HfRecords *records) {
    const HfRow *row = &records->row;
    if (row->misfit_count) {
        g_autofree char *warning = g_strdup_printf("values that do not fit their types are NULL (%" PRIu64
                                                   " in all); the first is in %s",
                                                   row->misfit_count, row->first_misfit->message);
        hf_context_warn(row->plan->store->context, warning);
    }
    hf_row_clear(&records->row);
    hf_scan_clear(&records->scan);
}

static bool fail_in_source(const HfRecords *records, GError **error) {
    return hf_fail_at(error, hf_store_path(records->row.plan->store), HF_NO_OFFSET);
}

static bool read_row(HfRecords *records, GError **error) {
    HfScan *scan = &records->scan;
    hf_row_start(&records->row, scan->cell->key.row);
    do {
        if (!hf_row_add(&records->row, scan->cell, error) || !hf_scan_next(scan, error))
            return false;
    } while (scan->cell && !scan->starts_row);
    return hf_row_test(&records->row, &records->has_record, error);
}

static bool settle(HfRecords *records, GError **error) {
    records->has_record = false;
    while (records->scan.cell && !records->has_record && records->done < records->limit)
        if (!read_row(records, error))
            return fail_in_source(records, error);
    return true;
}

bool hf_records_seek(HfRecords *records, HfRange range, HfSlice row, GError **error) {
    HfScan *scan = &records->scan;
    scan->rows_done = records->done;
    scan->limit = records->row.plan->conditions->len ? INT64_MAX : records->limit;
    return (row.size ? hf_scan_resume(scan, range, row, error) : hf_scan_seek(scan, range, error)) &&
           settle(records, error);
}

bool hf_records_next(HfRecords *records, GError **error) {
    records->done++;
    atomic_fetch_add_explicit(&records->row.plan->store->context->items_given, 1, memory_order_relaxed);
    return settle(records, error);
}

bool hf_records_decode(HfRecords *records, GError **error) {
    return hf_row_decode(&records->row, error) || fail_in_source(records, error);
}
