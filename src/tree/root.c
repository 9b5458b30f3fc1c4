#include "tree/root.h"

#include "base/url.h"
#include "file/identify.h"
#include "table/table.h"
#include "tree/branches.h"

/* A torn block is reported now, while the user is still looking. */
static HfNode *open_hudi_log(HfContext *context, HfSource *source) {
    HfNode *log = hf_hudi_log_node_new(context, NULL, source);
    hf_tree_visit_tears(log, (HfFaultVisitor *)hf_context_report, context);
    return log;
}

static HfNode *open_file(HfContext *context, const char *path, GError **error) {
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, error);
    if (!source)
        return NULL;
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfNode) root = hf_branch_new(&hf_file_class, NULL, &hf_view_new_late(context, source)->subject);
    if (hf_view_prepare(root, &fault))
        return g_steal_pointer(&root);
    HfContent content = HF_CONTENT_OTHER;
    if (hf_error_is(fault, HF_ERROR_NOT_HFILE) && hf_identify(source, &content, NULL) &&
        content == HF_CONTENT_HUDI_LOG)
        return open_hudi_log(context, source);
    g_propagate_error(error, g_steal_pointer(&fault));
    return NULL;
}

static HfNode *open_table(HfContext *context, const char *path, GError **error) {
    HfTable *table = hf_table_open(context, path, error);
    return table ? hf_branch_new(&hf_table_class, NULL, &hf_view_new(&table->store)->subject) : NULL;
}

/* `as_file` is why it did not open as a file. That stands, unless there was no file to speak of. */
static HfNode *open_folder(HfContext *context, const char *path, const GError *as_file, GError **error) {
    g_autoptr(GError) fault = NULL;
    HfStat stat;
    if (context->volume->stat(context->volume, path, &stat, &fault) && S_ISDIR(stat.mode))
        return hf_folder_node_new(context, NULL, path, stat);
    bool says_more = hf_error_is_transient(fault) || (fault && hf_error_is(as_file, HF_ERROR_NOT_FOUND) &&
                                                      !hf_error_is(fault, HF_ERROR_UNSUPPORTED));
    hf_check(says_more ? fault : as_file, error);
    return NULL;
}

/* It is tried as a file first, which spares a remote file a request. */
HfNode *hf_tree_open(HfContext *context, const char *location, GError **error) {
    /* The folders above a folder tell the table and the root. */
    g_autofree char *real = hf_path_resolve(location);
    if (context->settings->table)
        return open_table(context, real, error);
    g_autoptr(GError) fault = NULL;
    HfNode *file = open_file(context, hf_is_url(location) ? real : location, &fault);
    if (!file && hf_check_transient(fault, error))
        return open_folder(context, real, fault, error);
    return file;
}

bool hf_tree_has_store(const HfNode *node) {
    return node->class == &hf_file_class || node->class == &hf_table_class ||
           node->class == &hf_pointer_class;
}
