/* The folder that a whole HBase root is, down to each of its tables. */
#include "root/usage.h"
#include "root/verify.h"
#include "tree/branches.h"
#include "tree/root_summary.h"

/* Each node has one of its own, since each has the permissions of another folder. */
typedef struct {
    HfSubject subject;
    HfRoot *root;
    HfRootItem *item; /* of an area or a namespace */
} Branch;

static Branch *branch_of(const HfNode *node) {
    return (Branch *)node->subject;
}

static void branch_free(HfSubject *subject) {
    g_free(subject);
}

static HfNode *branch_new(const HfNodeClass *class, HfNode *parent, HfStat stat, HfRootItem *item) {
    HfRoot *root = branch_of(parent)->root;
    Branch branch = {{root->context, stat, branch_free, NULL}, root, item};
    return hf_branch_new(class, parent, g_memdup2(&branch, sizeof branch));
}

static HfStore *open_table(void *item, GError **error) {
    return (HfStore *)hf_root_item_open(item, error);
}

static const HfNodeClass items_class;

/* Who may enter a table depends on all of its files, so a shared mount cannot put off opening it. */
static HfNode *item_node_new(HfNode *parent, HfRootItem *item, GError **error) {
    HfContext *context = item->root->context;
    if (item->height)
        return branch_new(&items_class, parent, item->stat, item);
    HfStore *store = context->is_shared ? open_table(item, error) : NULL;
    if (context->is_shared && !store)
        return NULL;
    HfView *view = store ? hf_view_borrow(store) : hf_view_defer(context, item->stat, open_table, item);
    return hf_branch_new(&hf_table_class, parent, &view->subject);
}

static HfNode *lookup_item(HfNode *folder, HfSlice name, GError **error) {
    const GPtrArray *items = hf_root_item_children(branch_of(folder)->item, error);
    for (unsigned i = 0; items && i < items->len; i++)
        if (hf_slice_is(name, ((HfRootItem *)items->pdata[i])->name))
            return item_node_new(folder, items->pdata[i], error);
    return items ? hf_node_not_found(error) : NULL;
}

static bool list_items(HfNode *folder, HfLister *lister, GError **error) {
    const GPtrArray *items = hf_root_item_children(branch_of(folder)->item, error);
    for (uint64_t i = hf_lister_resume_number(lister); items && i < items->len; i++) {
        HfRootItem *item = items->pdata[i];
        HfNode *child = folder->subject->context->is_shared ? NULL : item_node_new(folder, item, NULL);
        if (!hf_lister_add_numbered(lister, item->name, child, i))
            break;
    }
    return items != NULL;
}

static const HfNodeClass items_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_item, .list = list_items};

static bool render_summary(HfNode *node, HfBuffer *out, GError **error) {
    return hf_put_root_summary(out, branch_of(node)->root, false, error);
}

static bool render_json_summary(HfNode *node, HfBuffer *out, GError **error) {
    return hf_put_root_summary(out, branch_of(node)->root, true, error);
}

static bool render_usage(HfNode *node, HfBuffer *out, GError **error) {
    return hf_put_root_usage(out, branch_of(node)->root, error);
}

/* How large a root is cannot be told without listing all of it. */
static HfEstimate estimate_report(G_GNUC_UNUSED HfNode *node) {
    return (HfEstimate){false, 64 << 20};
}

#define REPORT(function)                                                                                     \
    &(HfNodeClass) {                                                                                         \
        .render = (function), .sizing = HF_SIZE_SCANNED, .estimate = estimate_report                         \
    }

static const struct {
    const char *name;
    const HfNodeClass *class; /* NULL for a folder */
    HfArea area;              /* HF_AREAS for the logs */
} entries[] = {
    {"summary", .class = REPORT(render_summary)}, {"summary.json", .class = REPORT(render_json_summary)},
    {"tables", .area = HF_AREA_TABLES},           {"snapshots", .area = HF_AREA_SNAPSHOTS},
    {"archived", .area = HF_AREA_ARCHIVED},       {"logs", .area = HF_AREAS},
    {"usage", .class = REPORT(render_usage)},     {"verify", .class = REPORT(hf_render_verify)},
    {"stats", .class = &hf_stats_class},          {"errors", .class = &hf_errors_class},
};

/* The files tell of every table, so in a shared mount they are for the root's owner alone. */
static HfNode *entry_node_new(HfNode *top, size_t number) {
    HfRoot *root = branch_of(top)->root;
    HfStat stat = root->stat;
    if (entries[number].class) {
        stat.mode &= ~(mode_t)(S_IRWXG | S_IRWXO);
        return branch_new(entries[number].class, top, stat, NULL);
    }
    if (entries[number].area < HF_AREAS)
        return item_node_new(top, root->areas[entries[number].area], NULL);
    g_autofree char *folder = hf_root_log_folder(root);
    if (root->context->is_shared && !root->context->volume->stat(root->context->volume, folder, &stat, NULL))
        stat.mode = S_IFDIR;
    return hf_log_folder_node_new(top, folder, stat, true);
}

static HfNode *lookup_entry(HfNode *top, HfSlice name, GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        if (hf_slice_is(name, entries[i].name))
            return entry_node_new(top, i);
    return hf_node_not_found(error);
}

static bool list_entries(HfNode *top, HfLister *lister, G_GNUC_UNUSED GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        if (!hf_lister_add(lister, entries[i].name, entry_node_new(top, i), HF_EMPTY))
            break;
    return true;
}

static bool verify_root(HfNode *top, HfFindings *findings, GError **error) {
    return hf_root_verify(branch_of(top)->root, findings, error);
}

static void top_free(HfSubject *subject) {
    hf_root_free(((Branch *)subject)->root);
    g_free(subject);
}

const HfNodeClass hf_hbase_root_class = {
    .kind = HF_NODE_FOLDER, .lookup = lookup_entry, .list = list_entries, .verify = verify_root};

HfNode *hf_hbase_root_node_new(HfRoot *root) {
    Branch branch = {{root->context, root->stat, top_free, NULL}, root, NULL};
    return hf_branch_new(&hf_hbase_root_class, NULL, g_memdup2(&branch, sizeof branch));
}
