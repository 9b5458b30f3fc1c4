#include "remote/key_folders.h"

enum { ENTRY_OVERHEAD = 100, FOLDER_OVERHEAD = 200 };

GHashTable *hf_key_folders_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
}

/* Makes it, unless it exists. */
static GArray *find_folder(GHashTable *folders, const char *path, bool *is_new, uint64_t *size) {
    *is_new = !g_hash_table_contains(folders, path);
    if (*is_new) {
        g_hash_table_insert(folders, g_strdup(path), hf_entries_new());
        *size += FOLDER_OVERHEAD + strlen(path);
    }
    return g_hash_table_lookup(folders, path);
}

bool hf_key_folders_add(GHashTable *folders, const char *top, const char *key, HfStat stat, uint64_t *size,
                        GError **error) {
    g_autoptr(GString) path = g_string_new(top), spelled = g_string_new(key);
    if (g_str_has_suffix(key, HF_EMR_FOLDER_MARK))
        g_string_append_c(g_string_truncate(spelled, spelled->len - strlen(HF_EMR_FOLDER_MARK)), '/');
    g_auto(GStrv) names = g_strsplit(spelled->str, "/", 0);
    bool is_new = false;
    GArray *parent = find_folder(folders, top, &is_new, size);
    for (char **name = names; *name && hf_remote_is_name(*name); name++) {
        *size += name[1] ? 0 : ENTRY_OVERHEAD + strlen(*name);
        if (!name[1])
            return hf_remote_add_entry(parent, *name, stat, error);
        g_string_append_printf(path, "/%s", *name);
        GArray *folder = find_folder(folders, path->str, &is_new, size);
        if (is_new && !hf_remote_add_entry(parent, *name, hf_remote_stat(S_IFDIR, 0, 0), error))
            return false;
        parent = folder;
    }
    return true;
}

static int compare_folders_first(const void *left, const void *right) {
    const HfEntry *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : S_ISDIR(b->stat.mode) - S_ISDIR(a->stat.mode);
}

static void finish(G_GNUC_UNUSED void *path, void *folder, G_GNUC_UNUSED void *unused) {
    GArray *entries = folder;
    g_array_sort(entries, compare_folders_first);
    for (unsigned i = entries->len; i-- > 1;)
        if (g_str_equal(g_array_index(entries, HfEntry, i).name, g_array_index(entries, HfEntry, i - 1).name))
            g_array_remove_index(entries, i);
}

void hf_key_folders_finish(GHashTable *folders) {
    g_hash_table_foreach(folders, finish, NULL);
}
