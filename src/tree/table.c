/* The folder that a table is. */
#include "table/descriptor.h"
#include "table/layers.h"
#include "table/replay.h"
#include "table/unflushed.h"
#include "tree/branches.h"

#define UNFLUSHED "unflushed"

HfTable *hf_node_table(const HfNode *node) {
    return (HfTable *)hf_store_top(hf_node_view(node)->store);
}

HfEstimate hf_table_estimate_report(HfNode *node) {
    enum { FILES_OF_A_CHEAP_REPORT = 100 };
    const HfView *view = hf_node_view(node);
    const HfTable *table = hf_node_table(node);
    bool is_cheap = view->store->file_count <= FILES_OF_A_CHEAP_REPORT &&
                    (double)table->replay->size <= hf_cheap_work(false);
    return (HfEstimate){is_cheap, hf_view_report_size(view) + (double)table->charge * 4};
}

static bool render_descriptor(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    hf_put_descriptor(out, hf_node_table(node));
    return true;
}

static const HfChild streams[] = {
    {.name = "cells.tsv", .class = &hf_tsv_class}, {.name = "cells.jsonl", .class = &hf_jsonl_class}, {0}};

const HfNodeClass hf_unflushed_class = {.kind = HF_NODE_FOLDER, .children = streams};

static HfNode *unflushed_node_new(HfNode *table) {
    HfView *view = hf_view_new(hf_unflushed_store_new(hf_node_table(table)));
    view->subject.stat = table->subject->stat;
    return hf_branch_new(&hf_unflushed_class, table, &view->subject);
}

static HfNode *lookup_unflushed(HfNode *table, HfSlice name, GError **error) {
    return hf_slice_is(name, UNFLUSHED) ? unflushed_node_new(table) : hf_node_not_found(error);
}

static bool list_unflushed(HfNode *table, HfLister *lister, G_GNUC_UNUSED GError **error) {
    hf_lister_add(lister, UNFLUSHED, unflushed_node_new(table), HF_EMPTY);
    return true;
}

static const HfNodeClass descriptor_class = {.render = render_descriptor};

static const HfChild children[] = {
    {.name = "summary", .class = &hf_table_summary_class},
    {.name = "summary.json", .class = &hf_table_json_summary_class},
    {.name = "files", .class = &hf_table_files_class},
    HF_STORE_CHILDREN,
    {.name = "regions", .class = &hf_regions_class},
    {.name = "descriptor", .class = &descriptor_class},
    {0},
};

const HfNodeClass hf_table_class = {.kind = HF_NODE_FOLDER,
                                    .prepare = hf_view_prepare,
                                    .children = children,
                                    .lookup = lookup_unflushed,
                                    .list = list_unflushed,
                                    .verify = hf_view_verify};
