/* The subject of the branches that show cells: a store, seen through filters. */
#pragma once

#include "read/file.h"
#include "read/query.h"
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
