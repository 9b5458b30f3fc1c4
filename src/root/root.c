#include "root/root.h"

#include "base/url.h"
#include "table/table_store.h"

static void item_free(void *data) {
    HfRootItem *item = data;
    g_clear_pointer(&item->children, g_ptr_array_unref);
    g_clear_pointer(&item->store, hf_store_free);
    g_free(item->label);
    g_free(item->folder);
    g_free(item);
}

/* `name` is in the tree, and `entry` on the disk. */
static HfRootItem *item_new(const HfRootItem *parent, const char *name, const HfEntry *entry) {
    HfRootItem *item = g_new(HfRootItem, 1);
    *item = (HfRootItem){parent->root, g_build_filename(parent->label, name, NULL),
                         .folder = g_build_filename(parent->folder, entry->name, NULL), .stat = entry->stat,
                         .height = parent->height - 1};
    item->name = item->label + strlen(item->label) - strlen(name);
    return item;
}

/* The catalogs of an old root get the names that they have, or would have, in a namespace. */
static const char *name_in_old_root(const char *space, const char *folder) {
    const char *catalog = g_str_equal(folder, ".META.")   ? "meta"
                          : g_str_equal(folder, "-ROOT-") ? "root"
                                                          : NULL;
    if (g_str_equal(space, "hbase"))
        return catalog;
    return catalog || folder[0] == '.' ? NULL : folder;
}

/* NULL for an entry that is left out. */
static const char *name_in_tree(const HfRootItem *parent, const HfEntry *entry) {
    if (!S_ISDIR(entry->stat.mode))
        return NULL;
    if (parent->root->is_old && parent != parent->root->areas[HF_AREA_SNAPSHOTS])
        return name_in_old_root(parent->name, entry->name);
    return entry->name[0] == '.' ? NULL : entry->name;
}

static int compare_items(const void *a, const void *b) {
    return strcmp((*(HfRootItem *const *)a)->name, (*(HfRootItem *const *)b)->name);
}

/* A link that leads nowhere stays as a folder, so that it fails when it is used. */
static void follow_link(HfVolume *volume, const char *folder, HfEntry *entry) {
    g_autofree char *path = g_build_filename(folder, entry->name, NULL);
    if (S_ISLNK(entry->stat.mode) && !volume->stat(volume, path, &entry->stat, NULL))
        entry->stat.mode = S_IFDIR | ACCESSPERMS;
}

static bool list_folder(const HfRootItem *item, GPtrArray *children, GError **error) {
    HfVolume *volume = item->root->context->volume;
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_volume_list(volume, item->folder, &fault);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        HfEntry *entry = &g_array_index(entries, HfEntry, i);
        follow_link(volume, item->folder, entry);
        if (name_in_tree(item, entry))
            g_ptr_array_add(children, item_new(item, name_in_tree(item, entry), entry));
    }
    /* Only an area, or a namespace of an old root, can be missing by right. */
    if (hf_error_is(fault, HF_ERROR_NOT_FOUND) && (item->root->is_old || item->name == item->label))
        return true;
    hf_error_require(&fault);
    return hf_check(fault, error);
}

static bool list_children(void *data, GError **error) {
    HfRootItem *item = data;
    g_autoptr(GPtrArray) children = g_ptr_array_new_with_free_func(item_free);
    if (item->root->is_old && item->height == 2) {
        HfEntry itself = {"", item->stat};
        g_ptr_array_add(children, item_new(item, "default", &itself));
        if (item == item->root->areas[HF_AREA_TABLES])
            g_ptr_array_add(children, item_new(item, "hbase", &itself));
    } else if (!list_folder(item, children, error)) {
        return false;
    }
    g_ptr_array_sort(children, compare_items);
    item->children = g_steal_pointer(&children);
    return true;
}

const GPtrArray *hf_root_item_children(HfRootItem *item, GError **error) {
    return hf_once_run(&item->once, list_children, item, error) ? item->children : NULL;
}

static bool open_table(void *data, GError **error) {
    HfRootItem *item = data;
    HfRoot *root = item->root;
    item->store = hf_table_open(root->context, item->folder,
                                &(HfTableOptions){.root = root->path, .logs = &root->logs}, error);
    hf_error_require(error);
    return item->store != NULL;
}

HfTable *hf_root_item_open(HfRootItem *item, GError **error) {
    return hf_once_run(&item->once, open_table, item, error) ? (HfTable *)item->store : NULL;
}

bool hf_root_item_visit(HfRootItem *item, HfRootVisitor *visit, void *data, GError **error) {
    if (!item->height)
        return visit(item, NULL, data, error);
    g_autoptr(GError) fault = NULL;
    const GPtrArray *children = hf_root_item_children(item, &fault);
    if (!children)
        return hf_check_transient(fault, error) && visit(item, fault, data, error);
    for (unsigned i = 0; i < children->len; i++)
        if (!hf_root_item_visit(children->pdata[i], visit, data, error))
            return false;
    return true;
}

/* `top` is the entry of the root that leads to the area, and `rest` the way from there. */
static HfRootItem *area_new(HfRoot *root, const GArray *entries, const char *name, const char *top,
                            const char *rest) {
    const HfEntry *listed = hf_entries_find(entries, top);
    HfEntry entry = listed ? *listed : (HfEntry){(char *)top, root->stat};
    follow_link(root->context->volume, root->path, &entry);
    g_autofree char *path = g_build_filename(top, rest, NULL);
    entry.name = path;
    HfRootItem above = {root, "", .folder = root->path, .height = g_str_equal(name, "snapshots") ? 2 : 3};
    return item_new(&above, name, &entry);
}

static void add_areas(HfRoot *root, const GArray *entries) {
    bool is_old = root->is_old, has_old_snapshots = is_old && !hf_entries_find(entries, ".hbase-snapshot");
    root->areas[HF_AREA_TABLES] = area_new(root, entries, "tables", is_old ? "" : "data", NULL);
    root->areas[HF_AREA_SNAPSHOTS] =
        area_new(root, entries, "snapshots", has_old_snapshots ? ".snapshot" : ".hbase-snapshot", NULL);
    root->areas[HF_AREA_ARCHIVED] =
        area_new(root, entries, "archived", is_old ? ".archive" : "archive", is_old ? NULL : "data");
}

static bool is_laid_out_as_of_old(const GArray *entries) {
    return !hf_entries_find(entries, hf_live_logs_folder(false)) &&
           (hf_entries_find(entries, "-ROOT-") || hf_entries_find(entries, ".META.") ||
            (hf_entries_find(entries, ".archive") && !hf_entries_find(entries, "archive")));
}

/* A mistyped name should fail now, and not each table later. */
static bool check_log_folder(HfContext *context, GError **error) {
    const char *named = hf_settings_log_folder(context->settings);
    g_autoptr(GError) fault = NULL;
    HfStat stat;
    if (named)
        context->volume->stat(context->volume, named, &stat, &fault);
    return !hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_log_folder_refuse(fault, error);
}

HfRoot *hf_root_open(HfContext *context, const char *path, GError **error) {
    HfStat stat;
    g_autoptr(GArray) entries = context->volume->stat(context->volume, path, &stat, error)
                                    ? hf_volume_list(context->volume, path, error)
                                    : NULL;
    if (!entries || !check_log_folder(context, error))
        return NULL;
    HfRoot *root = g_new(HfRoot, 1);
    *root = (HfRoot){context, g_strdup(path), stat, .is_old = is_laid_out_as_of_old(entries)};
    root->logs = (HfRootLogs){context, g_strdup(path), root->is_old, stat, .until = context->settings->until};
    add_areas(root, entries);
    return root;
}

void hf_root_free(HfRoot *root) {
    for (HfArea area = 0; area < HF_AREAS; area++)
        item_free(root->areas[area]);
    hf_root_logs_clear(&root->logs);
    g_free(root->path);
    g_free(root);
}

char *hf_root_log_folder(const HfRoot *root) {
    const char *named = hf_settings_log_folder(root->context->settings);
    return named ? hf_path_resolve(named) : g_strdup(root->path);
}
