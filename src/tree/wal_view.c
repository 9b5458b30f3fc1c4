#include "tree/wal_view.h"

#include "base/url.h"
#include "tree/view.h"

/* How many bytes of text a byte of a log makes, on the high side. */
enum { PLAIN_GROWTH = 12, COMPRESSED_GROWTH = 200, LEAST_ESTIMATE = 1 << 20 };

static void view_free(HfSubject *subject) {
    HfWalView *view = (HfWalView *)subject;
    hf_wal_filters_clear(&view->filters);
    g_clear_pointer(&view->source, hf_source_unref);
    g_clear_pointer(&view->listed, hf_source_unref);
    g_free(view->path);
    g_free(view);
}

HfWalView *hf_wal_view_new(HfContext *context, const char *path, HfStat stat, HfSource *listed) {
    HfWalView *view = g_new(HfWalView, 1);
    *view = (HfWalView){{context, stat, view_free, NULL},
                        view,
                        .path = g_strdup(path),
                        .listed = listed ? hf_source_ref(listed) : NULL};
    return view;
}

HfWalView *hf_wal_view_narrow(const HfWalView *view) {
    HfWalView *narrower = g_new(HfWalView, 1);
    *narrower = (HfWalView){view->subject, .whole = view->whole};
    hf_wal_filters_copy(&narrower->filters, &view->filters);
    return narrower;
}

static bool open_source(void *data, GError **error) {
    HfWalView *view = data;
    HfContext *context = view->subject.context;
    if (!view->listed)
        view->listed = context->volume->open(context->volume, view->path, error);
    hf_error_require(error);
    view->source = view->listed ? hf_wal_complete_source(context, view->listed, error) : NULL;
    g_autoptr(HfWalReader) reader = view->source ? hf_wal_open(context, view->source, NULL) : NULL;
    view->is_compressed = reader && hf_wal_format(reader)->has_dictionaries;
    return view->source != NULL;
}

HfSource *hf_node_wal_source(const HfNode *node, GError **error) {
    HfWalView *view = hf_node_wal_view(node)->whole;
    return hf_once_run(&view->opened, open_source, view, error) ? view->source : NULL;
}

HfWalReader *hf_node_wal_reader(const HfNode *node, GError **error) {
    HfSource *source = hf_node_wal_source(node, error);
    return source ? hf_wal_open(node->subject->context, source, error) : NULL;
}

HfEstimate hf_wal_estimate(HfNode *node) {
    const HfWalView *view = hf_node_wal_view(node)->whole;
    const HfSource *source = hf_node_wal_source(node, NULL);
    double size = (double)(source ? source->stat : view->subject.stat).size;
    return (HfEstimate){size <= hf_cheap_work(hf_is_url(view->path)),
                        LEAST_ESTIMATE +
                            size * (source && view->is_compressed ? COMPRESSED_GROWTH : PLAIN_GROWTH)};
}
