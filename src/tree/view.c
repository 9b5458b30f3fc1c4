#include "tree/view.h"

#include "base/lock.h"
#include "query/scan.h"

enum { CHEAP_LOCAL_WORK = 32 << 20, CHEAP_REMOTE_WORK = 4 << 20 };

static void view_free(HfSubject *subject) {
    HfView *view = (HfView *)subject;
    for (size_t i = 0; i < G_N_ELEMENTS(view->limited); i++) {
        if (view->limited[i])
            hf_filters_clear(view->limited[i]);
        g_free(view->limited[i]);
    }
    hf_filters_clear(&view->filters);
    if (view->owns_store && view->store)
        hf_store_free(view->store);
    g_clear_pointer(&view->source, hf_source_unref);
    pthread_mutex_destroy(&view->lock);
    g_free(view);
}

static HfView *allocate(HfContext *context, HfStat stat, HfStore *store, bool owns_store) {
    HfView *view = g_new(HfView, 1);
    *view = (HfView){.subject = {context, stat, view_free}, .store = store, .owns_store = owns_store};
    pthread_mutex_init(&view->lock, NULL);
    return view;
}

HfView *hf_view_new(HfStore *store) {
    return allocate(store->context, store->stat, store, true);
}

HfView *hf_view_borrow(HfStore *store) {
    return allocate(store->context, store->stat, store, false);
}

HfView *hf_view_new_late(HfContext *context, HfSource *source) {
    HfView *view = allocate(context, source->stat, NULL, true);
    view->source = hf_source_ref(source);
    return view;
}

bool hf_view_prepare(HfNode *node, GError **error) {
    HfView *view = hf_node_view(node);
    HF_LOCK(&view->lock);
    if (view->store)
        return true;
    HfFile *file = hf_file_open(view->subject.context, view->source, error);
    if (!file)
        return false;
    hf_file_report_faults(file);
    view->store = &file->store;
    return true;
}

HfView *hf_view_narrow(const HfView *view) {
    HfView *narrower = hf_view_borrow(view->store);
    hf_filters_copy(&narrower->filters, &view->filters);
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

static bool find_limited(const HfQuery *query, HfFilters **limited, GError **error) {
    if (query->store->order == HF_ORDER_UNKNOWN)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "with an unknown comparator, limit= applies to the streams only");
    g_auto(HfFilters) filters = {0};
    hf_filters_copy(&filters, query->filters);
    filters.given &= ~(1U << HF_FILTER_LIMIT);
    if (!turn_limit_into_range(query, &filters, error))
        return false;
    *limited = g_new(HfFilters, 1);
    hf_filters_copy(*limited, &filters);
    return true;
}

bool hf_view_query(HfView *view, HfCellChoice choice, HfQuery *query, GError **error) {
    *query = (HfQuery){view->store, &view->filters, choice, HF_READ_POINTS, .skips_values = true};
    if (!hf_filters_have(&view->filters, HF_FILTER_LIMIT))
        return true;
    HF_LOCK(&view->lock);
    if (!view->limited[choice] && !find_limited(query, &view->limited[choice], error))
        return false;
    query->filters = view->limited[choice];
    return true;
}

bool hf_view_weigh(const HfView *view, HfWeight *weight) {
    HfStore *store = view->store;
    g_auto(HfFilterBounds) bounds = {0};
    /* The allowance for opening a file is not held against the first. */
    double limit = (store->is_remote ? CHEAP_REMOTE_WORK : CHEAP_LOCAL_WORK) + HF_FIRST_READ_SIZE;
    *weight = hf_store_weigh(store, hf_filters_range(&view->filters, store->order, &bounds), limit);
    return weight->work <= limit;
}

HfEstimate hf_view_estimate_report(HfNode *node) {
    HfWeight weight;
    return (HfEstimate){hf_view_weigh(hf_node_view(node), &weight), hf_view_report_size(hf_node_view(node))};
}
