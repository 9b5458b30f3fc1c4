/* The subject of the branches that show cells: a store, seen through filters. */
#pragma once

#include "query/query_cursor.h"
#include "record/plan.h"
#include "store/weight.h"
#include "tree/node.h"

/* Gives a store that outlasts the view. */
typedef HfStore *HfStoreOpener(void *data, GError **error);

typedef struct HfView {
    HfSubject subject;
    HfStore *store;
    HfFilters filters;

    /* Private. */
    bool owns_store;
    HfStoreOpener *open;
    void *open_data;
    HfOnce opened;
    struct {
        HfOnce once;
        HfFilters filters;
    } limited[2]; /* for each HfCellChoice that has rows, the filters with a range in place of the limit */

    /* For tree/records_view.h. */
    struct HfView *widest; /* which has the schema for all that are narrowed from it; NULL if this is that */
    struct {
        HfOnce once;
        HfSchema *schema;
        GError *error;
    } found;
    struct {
        HfOnce once;
        HfPlan *plan;
    } planned[2]; /* with fixed fields or not */
    struct {
        HfOnce once;
        GBytes *row; /* of the last record within the limit; NULL if there is none */
    } last_record;
} HfView;

/* Takes over `store`. A file need not have been opened yet. */
HfView *hf_view_new(HfStore *store);

/* Borrows it instead. */
HfView *hf_view_borrow(HfStore *store);

/* One that has no store until hf_view_prepare() has succeeded. */
HfView *hf_view_defer(HfContext *context, HfStat stat, HfStoreOpener *open, void *data);

/* Class functions for the folder at the top of a view. */
bool hf_view_prepare(HfNode *folder, GError **error);
bool hf_view_verify(HfNode *folder, HfFindings *findings, GError **error);

/* The same store as `view`, which must outlive it, with a copy of its filters to add to. */
HfView *hf_view_narrow(HfView *view);

static inline HfView *hf_node_view(const HfNode *node) {
    return (HfView *)node->subject;
}

/* For the class functions of the branches that only a file has. */
static inline HfFile *hf_node_file(const HfNode *node) {
    return hf_pinned_file(hf_store_as_file(node->subject->file));
}

/* A query for looking up and listing rows. A limit has become a range in it, by one scan on first use. */
bool hf_view_query(HfView *view, HfCellChoice choice, HfQuery *query, GError **error);

/* Weighs the rows that the view's filters leave. Returns whether a scan of them is cheap. */
bool hf_view_weigh(const HfView *view, HfWeight *weight);

/* The bytes up to which a scan is cheap. */
static inline double hf_cheap_work(bool is_remote) {
    return is_remote ? 4 << 20 : 32 << 20;
}

/* The estimate for a report on all the cells of a node's view, whose size does not grow with theirs. */
HfEstimate hf_view_estimate_report(HfNode *node);

/* The most that such a report can come to. */
static inline double hf_view_report_size(const HfView *view) {
    return (4 << 20) + 1024 * (double)view->store->file_count;
}
