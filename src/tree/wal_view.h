/* The subject of the branches that show a write-ahead log, seen through filters. */
#pragma once

#include "tree/node.h"
#include "wal/scan.h"

typedef struct HfWalView HfWalView;

struct HfWalView {
    HfSubject subject;
    HfWalView *whole; /* the one with no filters, which has the rest */
    HfWalFilters filters;

    char *path;
    HfSource *listed; /* NULL if it is to be opened by its path */
    HfOnce opened;
    HfSource *source;
    bool is_compressed;
};

static inline HfWalView *hf_node_wal_view(const HfNode *node) {
    return (HfWalView *)node->subject;
}

/* The same log as `view`, which must outlive it, with a copy of its filters to add to. */
HfWalView *hf_wal_view_narrow(const HfWalView *view);
HfWalView *hf_wal_view_new(HfContext *context, const char *path, HfStat stat, HfSource *listed);

/* The log of a node, which is opened on first use. */
HfSource *hf_node_wal_source(const HfNode *node, GError **error);
HfWalReader *hf_node_wal_reader(const HfNode *node, GError **error);

/* For anything that takes one pass over the log. */
HfEstimate hf_wal_estimate(HfNode *node);
