/* The subject of the branches that show cells: a store, seen through filters. */
#pragma once

#include "file/file.h"
#include "query/query.h"
#include "store/weight.h"
#include "tree/node.h"

typedef struct {
    HfSubject subject;
    HfStore *store; /* NULL until a view that opens late is prepared */
    HfFilters filters;

    /* Private. */
    pthread_mutex_t lock;
    bool owns_store;
    HfSource *source;
    HfFilters *limited[2];
} HfView;

/* Takes over `store`. */
HfView *hf_view_new(HfStore *store);

/* Borrows it instead. */
HfView *hf_view_borrow(HfStore *store);

/* A view of a file that is opened by hf_view_prepare(), on first use. */
HfView *hf_view_new_late(HfContext *context, HfSource *source);
bool hf_view_prepare(HfNode *node, GError **error);

/* The same store as `view`, which must outlive it, with a copy of its filters to add to. */
HfView *hf_view_narrow(const HfView *view);

static inline HfView *hf_node_view(const HfNode *node) {
    return (HfView *)node->subject;
}

/* For the branches that only a file has. */
static inline HfFile *hf_node_file(const HfNode *node) {
    return (HfFile *)hf_node_view(node)->store;
}

/* A query for looking up and listing rows. A limit has become a range in it, by one scan on first use. */
bool hf_view_query(HfView *view, HfCellChoice choice, HfQuery *query, GError **error);

/* Weighs the rows that the view's filters leave. Returns whether a scan of them is cheap. */
bool hf_view_weigh(const HfView *view, HfWeight *weight);

/* The estimate for a report on all the cells of a node's view, whose size does not grow with theirs. */
HfEstimate hf_view_estimate_report(HfNode *node);

/* The most that such a report can come to. */
static inline double hf_view_report_size(const HfView *view) {
    return (4 << 20) + 1024 * (double)view->store->file_count;
}
