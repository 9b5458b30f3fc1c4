/* A root's logs/, which mirrors WALs/ and oldWALs/ with each file as a log. A folder is listed once, on first
 * use.
 */
#include "tree/branches.h"
#include "wal/log_files.h"

typedef struct {
    HfSubject subject;
    char *path;
    bool is_top;
    HfOnce listed;
    GArray *entries;
} Folder;

static bool read_entries(void *data, GError **error) {
    Folder *folder = data;
    HfContext *context = folder->subject.context;
    g_autoptr(GArray) entries = hf_volume_list(context->volume, folder->path, error);
    hf_error_require(error);
    if (!entries)
        return false;
    HfLogNameTest *is_shown =
        folder->is_top ? hf_log_folders_choose(entries, hf_settings_log_folder(context->settings)) : NULL;
    for (unsigned i = entries->len; i--;) {
        HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(folder->path, entry->name, NULL);
        if (is_shown ? !is_shown(entry->name) : hf_log_name_is_foreign(entry->name))
            g_array_remove_index(entries, i);
        else if (S_ISLNK(entry->stat.mode))
            context->volume->stat(context->volume, path, &entry->stat, NULL);
    }
    folder->entries = g_steal_pointer(&entries);
    return true;
}

static bool list_once(HfNode *node, GError **error) {
    Folder *folder = (Folder *)node->subject;
    return hf_once_run(&folder->listed, read_entries, folder, error);
}

/* The dot that hides an old root's folders would hide them here too. */
static const char *name_of(const HfEntry *entry) {
    if (g_str_equal(entry->name, hf_live_logs_folder(true)))
        return hf_live_logs_folder(false);
    return g_str_equal(entry->name, hf_old_logs_folder(true)) ? hf_old_logs_folder(false) : entry->name;
}

static HfNode *entry_node_new(HfNode *node, const HfEntry *entry) {
    const Folder *folder = (Folder *)node->subject;
    g_autofree char *path = g_build_filename(folder->path, entry->name, NULL);
    return S_ISDIR(entry->stat.mode)
               ? hf_log_folder_node_new(node, path, entry->stat, false)
               : hf_wal_node_new(folder->subject.context, node, path, entry->stat, NULL);
}

static HfNode *lookup_entry(HfNode *node, HfSlice name, GError **error) {
    const Folder *folder = (Folder *)node->subject;
    g_autofree char *text = hf_name_from_file(name);
    const HfEntry *entry = hf_entries_find(folder->entries, text);
    for (unsigned i = 0; !entry && folder->is_top && i < folder->entries->len; i++)
        if (g_str_equal(text, name_of(&g_array_index(folder->entries, HfEntry, i))))
            entry = &g_array_index(folder->entries, HfEntry, i);
    return entry ? entry_node_new(node, entry) : hf_node_not_found(error);
}

static bool list_entries(HfNode *node, HfLister *lister, G_GNUC_UNUSED GError **error) {
    const GArray *entries = ((Folder *)node->subject)->entries;
    for (uint64_t i = hf_lister_resume_number(lister); i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        const char *name = hf_entries_find(entries, name_of(entry)) ? entry->name : name_of(entry);
        if (!hf_lister_add_numbered(lister, name, entry_node_new(node, entry), i))
            break;
    }
    return true;
}

static void folder_free(HfSubject *subject) {
    Folder *folder = (Folder *)subject;
    g_clear_pointer(&folder->entries, g_array_unref);
    g_free(folder->path);
    g_free(folder);
}

HfNode *hf_log_folder_node_new(HfNode *parent, const char *path, HfStat stat, bool is_top) {
    static const HfNodeClass class = {
        .kind = HF_NODE_FOLDER, .prepare = list_once, .lookup = lookup_entry, .list = list_entries};
    Folder *folder = g_new(Folder, 1);
    *folder = (Folder){{parent->subject->context, stat, folder_free, NULL}, g_strdup(path), .is_top = is_top};
    return hf_branch_new(&class, parent, &folder->subject);
}
