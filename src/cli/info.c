#include "cli/command.h"
#include "tree/lookup.h"
#include "tree/root.h"

static HfNode *open_summarised(Call *call, const char *source, GError **error) {
    g_auto(HfCollection) collection = {0};
    HfStore *store = call_open_store(call, source, &collection, error);
    if (collection.kind == HF_COLLECTION_ROOT || collection.kind == HF_COLLECTION_WAL)
        return hf_tree_of_collection(call->context, &collection, error);
    if (collection.kind)
        hf_collection_refuse(call->context, &collection, source, error);
    return store ? hf_tree_of_store(store) : NULL;
}

static bool run(Call *call, GError **error) {
    call->context->log = NULL; /* the summary lists the faults itself */
    g_autoptr(HfNode) root = open_summarised(call, call_word(call, 0), error);
    g_autoptr(HfNode) summary =
        root ? hf_node_resolve(root, call_flag(call, "json") ? "summary.json" : "summary", true, error)
             : NULL;
    if (!summary || !hf_node_render(summary, output(), error))
        return false;
    return hf_check(g_queue_peek_head(&call->context->faults), error);
}

static const Flag flags[] = {{"json", NULL, "print one JSON object", false}, {0}};

const Command info_command = {
    .name = "info",
    .usage = "SOURCE [--json]",
    .summary =
        "Prints a file, table, log or root at a glance. The status is 2 if a part of it cannot be read.",
    .example = "hfile info people.hfile",
    .least_words = 1,
    .most_words = 1,
    .flags = {flags},
    .run = run,
};
