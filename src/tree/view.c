#include "tree/view.h"

#include "base/lock.h"
#include "query/scan.h"
#include "verify/verify.h"

static void view_free(HfSubject *subject) {
    HfView *view = (HfView *)subject;
    for (size_t i = 0; i < G_N_ELEMENTS(view->limited); i++)
        hf_filters_clear(&view->limited[i].filters);
    for (size_t i = 0; i < G_N_ELEMENTS(view->planned); i++)
        g_clear_pointer(&view->planned[i].plan, hf_plan_free);
    g_bytes_unref(view->last_record.row);
    hf_filters_clear(&view->filters);
    g_clear_pointer(&view->found.schema, hf_schema_free);
    g_clear_error(&view->found.error);
    if (view->owns_store)
        hf_store_free(view->store);
    g_free(view);
}

HfView *hf_view_borrow(HfStore *store) {
    HfView *view = g_new(HfView, 1);
    *view =
        (HfView){.subject = {store->context, store->stat, view_free, hf_store_as_file(store) ? store : NULL},
                 .store = store};
    return view;
}

HfView *hf_view_new(HfStore *store) {
    HfView *view = hf_view_borrow(store);
    view->owns_store = true;
    return view;
}

HfView *hf_view_defer(HfContext *context, HfStat stat, HfStoreOpener *open, void *data) {
    HfView *view = g_new(HfView, 1);
    *view = (HfView){.subject = {context, stat, view_free, NULL}, .open = open, .open_data = data};
    return view;
}

static bool open_store(void *data, GError **error) {
    HfView *view = data;
    view->store = view->open(view->open_data, error);
    return view->store != NULL;
}

bool hf_view_prepare(HfNode *folder, GError **error) {
    HfView *view = hf_node_view(folder);
    return !view->open || hf_once_run(&view->opened, open_store, view, error);
}

bool hf_view_verify(HfNode *folder, HfFindings *findings, GError **error) {
    g_autoptr(HfPinnedFile) file = NULL;
    return hf_view_prepare(folder, error) && hf_node_pin_file(folder, &file, error) &&
           hf_store_verify(hf_node_view(folder)->store, findings, error);
}

HfView *hf_view_narrow(HfView *view) {
    HfView *narrower = hf_view_borrow(view->store);
    hf_filters_copy(&narrower->filters, &view->filters);
    narrower->widest = view->widest ? view->widest : view;
    return narrower;
}

static void set_bound(HfFilters *filters, HfFilter bound, HfSlice row) {
    g_bytes_unref(filters->bytes[bound]);
    filters->bytes[bound] = hf_slice_to_bytes(row);
    filters->given |= 1U << bound;
}

/* Forward, the range ends before the first row that is left out. In reverse, it begins with the last that is
 * kept. */
static bool turn_limit_into_range(const HfQuery *query, HfFilters *filters, GError **error) {
    g_auto(HfScan) scan;
    hf_scan_init(&scan, query);
    int64_t edge = scan.limit - scan.is_reverse;
    if (scan.limit == 0) {
        set_bound(filters, HF_FILTER_FROM, hf_slice_of("nothing"));
        set_bound(filters, HF_FILTER_TO, hf_slice_of("nothing"));
        return true;
    }
    scan.limit = INT64_MAX;
    bool ok = hf_scan_seek(&scan, HF_WHOLE_RANGE, error);
    while (ok && scan.cell && scan.rows_done < edge)
        ok = hf_scan_next_row(&scan, error);
    if (ok && scan.cell)
        set_bound(filters, scan.is_reverse ? HF_FILTER_FROM : HF_FILTER_TO, scan.cell->key.row);
    return ok;
}

typedef struct {
    const HfQuery *query;
    HfFilters *limited;
} Limiting;

static bool find_limited(void *data, GError **error) {
    const HfQuery *query = ((Limiting *)data)->query;
    if (query->store->order == HF_ORDER_UNKNOWN)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "with an unknown comparator, limit= applies to the streams only");
    g_auto(HfFilters) filters = {0};
    hf_filters_copy(&filters, query->filters);
    filters.given &= ~(1U << HF_FILTER_LIMIT);
    if (!turn_limit_into_range(query, &filters, error))
        return false;
    hf_filters_copy(((Limiting *)data)->limited, &filters);
    return true;
}

bool hf_view_query(HfView *view, HfCellChoice choice, HfQuery *query, GError **error) {
    *query = (HfQuery){view->store, &view->filters, choice, HF_READ_POINTS, .skips_values = true};
    if (!hf_filters_have(&view->filters, HF_FILTER_LIMIT))
        return true;
    HfFilters *limited = &view->limited[choice].filters;
    if (!hf_once_run(&view->limited[choice].once, find_limited, &(Limiting){query, limited}, error))
        return false;
    query->filters = limited;
    return true;
}

bool hf_view_weigh(const HfView *view, HfWeight *weight) {
    HfStore *store = view->store;
    g_auto(HfFilterBounds) bounds = {0};
    /* The allowance for opening a file is not held against the first. */
    double limit = hf_cheap_work(store->is_remote) + HF_FIRST_READ_SIZE;
    HfSelection selection = hf_query_selection(&(HfQuery){.store = store, .filters = &view->filters});
    *weight =
        hf_store_weigh(store, hf_filters_range(&view->filters, store->order, &bounds), &selection, limit);
    return weight->work <= limit;
}

HfEstimate hf_view_estimate_report(HfNode *node) {
    HfWeight weight;
    return (HfEstimate){hf_view_weigh(hf_node_view(node), &weight), hf_view_report_size(hf_node_view(node))};
}
