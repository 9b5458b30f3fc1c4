#include "tree/root.h"

#include "hudi/store.h"
#include "record/find.h"
#include "tree/branches.h"
#include "tree/wal_view.h"

HfNode *hf_tree_of_store(HfStore *store) {
    const HfNodeClass *class = hf_store_as_file(store)   ? &hf_file_class
                               : hf_store_as_hudi(store) ? &hf_hudi_partition_class
                                                         : &hf_table_class;
    return hf_branch_new(class, NULL, &hf_view_new(store)->subject);
}

/* A torn block is reported now, while the user is still looking. */
static HfNode *tree_of_hudi_log(HfContext *context, HfSource *source) {
    HfNode *log = hf_hudi_log_node_new(context, NULL, source);
    hf_tree_visit_tears(log, (HfFaultVisitor *)hf_context_report, context);
    return log;
}

/* A header that is damaged, or a key that is missing, is also reported now. */
static HfNode *tree_of_wal(HfContext *context, HfSource *source, GError **error) {
    g_autoptr(HfWalReader) reader = hf_wal_open(context, source, error);
    if (reader && hf_wal_lock(reader))
        hf_context_report(context, hf_wal_lock(reader));
    return reader ? hf_wal_node_new(context, NULL, source->path, source->stat, source) : NULL;
}

HfNode *hf_tree_of_collection(HfContext *context, const HfCollection *collection, GError **error) {
    if (collection->kind == HF_COLLECTION_FOLDER)
        return hf_folder_node_new(context, NULL, collection->folder, collection->stat);
    if (collection->kind == HF_COLLECTION_HUDI_LOG)
        return tree_of_hudi_log(context, collection->log);
    if (collection->kind == HF_COLLECTION_WAL)
        return tree_of_wal(context, collection->log, error);
    HfRoot *root = hf_root_open(context, collection->folder, error);
    return root ? hf_hbase_root_node_new(root) : NULL;
}

HfNode *hf_tree_open(HfContext *context, const char *location, GError **error) {
    g_auto(HfCollection) collection = {0};
    if (!hf_schema_check_settings(context, error))
        return NULL;
    HfStore *store = hf_store_open(context, location, &collection, error);
    if (store)
        return hf_tree_of_store(store);
    return collection.kind ? hf_tree_of_collection(context, &collection, error) : NULL;
}

bool hf_tree_is_folder(const HfNode *root) {
    return hf_folder_node_path(root) != NULL;
}

bool hf_tree_is_table_folder(HfNode *root) {
    return hf_folder_node_is_table(root);
}

HfCollectionKind hf_tree_kind(const HfNode *node) {
    const HfNodeClass *class = node->class;
    if (class == &hf_wal_class || class == &hf_hbase_root_class)
        return class == &hf_wal_class ? HF_COLLECTION_WAL : HF_COLLECTION_ROOT;
    return class->verify == hf_view_verify || class == &hf_unflushed_class ? HF_NO_COLLECTION
                                                                           : HF_COLLECTION_FOLDER;
}

HfStore *hf_tree_store(HfNode *node, GError **error) {
    g_autoptr(HfPinnedFile) file = NULL;
    HfCollection collection = {hf_tree_kind(node), (char *)hf_folder_node_path(node), .log = NULL};
    if (collection.kind)
        hf_collection_explain(node->subject->context, &collection, error);
    else if (hf_node_pin_file(node, &file, error) &&
             (!node->class->prepare || node->class->prepare(node, error)))
        return hf_node_view(node)->store;
    return NULL;
}

const HfSchema *hf_tree_schema(HfNode *node, GError **error) {
    return hf_tree_store(node, error) ? hf_node_schema(node, error) : NULL;
}

HfWalReader *hf_tree_open_log(const HfNode *node, GError **error) {
    return hf_node_wal_reader(node, error);
}
