#include "tree/root.h"

#include "table/open.h"
#include "tree/branches.h"

HfNode *hf_tree_of_store(HfStore *store) {
    return hf_branch_new(hf_store_as_file(store) ? &hf_file_class : &hf_table_class, NULL,
                         &hf_view_new(store)->subject);
}

/* A torn block is reported now, while the user is still looking. */
static HfNode *tree_of_hudi_log(HfContext *context, HfSource *source) {
    HfNode *log = hf_hudi_log_node_new(context, NULL, source);
    hf_tree_visit_tears(log, (HfFaultVisitor *)hf_context_report, context);
    return log;
}

HfNode *hf_tree_open(HfContext *context, const char *location, GError **error) {
    g_auto(HfCollection) collection = {0};
    g_autoptr(GError) fault = NULL;
    HfStore *store = hf_store_open(context, location, &collection, &fault);
    if (store)
        return hf_tree_of_store(store);
    if (collection.log)
        return tree_of_hudi_log(context, collection.log);
    if (collection.folder)
        return hf_folder_node_new(context, NULL, collection.folder, collection.stat);
    hf_check(fault, error);
    return NULL;
}

bool hf_tree_is_table_folder(HfNode *root) {
    return hf_folder_node_is_table(root);
}
