#include "table/family_folder.h"

#include "hudi/slices.h"
#include "table/file_list.h"

#define FILE_LIST ".filelist"

typedef struct {
    HfFolderWalk *walk;
    HfTable *table;
    HfFamily *family;
    const char *folder;
    const GArray *entries;
} Reading;

static const HfEntry *entry_at(const Reading *reading, unsigned number) {
    return number < reading->entries->len ? &g_array_index(reading->entries, HfEntry, number) : NULL;
}

/* `entry` is NULL for a file that only the list names. */
static void add_file(const Reading *reading, const char *name, const HfEntry *entry) {
    HfTable *table = reading->table;
    hf_family_add_file(reading->family, name, entry != NULL, entry ? entry->stat.size : 0, NULL);
    table->store.file_count++;
    table->store.stat.size += entry ? entry->stat.size : 0;
}

/* Outside a table, a store file may have any name. Whatever is not one is named in a remark. */
static bool is_store_file(const Reading *reading, const HfEntry *entry) {
    HfStoreFileName kind = hf_store_file_name_kind(entry->name);
    bool is_recovered = S_ISDIR(entry->stat.mode) && g_str_equal(entry->name, HF_RECOVERED_FILES);
    reading->family->has_recovered_files |= is_recovered;
    if (hf_name_is_hidden(entry->name) || is_recovered)
        return false;
    if (S_ISDIR(entry->stat.mode) || (reading->table->home.has_name && kind == HF_NAME_OTHER)) {
        hf_walk_leave_out(reading->walk, reading->folder, entry,
                          S_ISDIR(entry->stat.mode) ? "this is a folder, where a store file belongs"
                                                    : "this is no store file's name");
        return false;
    }
    g_autofree char *path = g_build_filename(reading->folder, entry->name, NULL);
    if (!entry->stat.size && kind != HF_NAME_LINK)
        hf_remark(&reading->table->remarks, HF_REMARK_FAULT, path,
                  "the store file has no bytes, and is left out, as HBase would leave it");
    return entry->stat.size || kind == HF_NAME_LINK;
}

static void add_files_of_folder(const Reading *reading) {
    for (unsigned i = 0; entry_at(reading, i); i++)
        if (is_store_file(reading, entry_at(reading, i)))
            add_file(reading, entry_at(reading, i)->name, entry_at(reading, i));
}

static void add_files_of_list(const Reading *reading, GPtrArray *names) {
    g_autoptr(GPtrArray) untracked = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) tracked = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; i < names->len; i++)
        if (g_hash_table_add(tracked, names->pdata[i]))
            add_file(reading, names->pdata[i], hf_entries_find(reading->entries, names->pdata[i]));
    for (unsigned i = 0; entry_at(reading, i); i++) {
        const HfEntry *entry = entry_at(reading, i);
        if (!g_hash_table_contains(tracked, entry->name) && is_store_file(reading, entry))
            g_ptr_array_add(untracked, g_build_filename(reading->folder, entry->name, NULL));
    }
    if (!names->len && untracked->len && !reading->walk->unread_data)
        reading->walk->unread_data = g_strdup(untracked->pdata[0]);
    if (untracked->len)
        reading->family->untracked = g_steal_pointer(&untracked);
}

/* A list stays behind when a table goes back to the default tracker, so the descriptor decides whether it
 * counts. */
static bool add_files(const Reading *reading, GError **error) {
    HfTable *table = reading->table;
    const HfFamilyDescriptor *descriptor = reading->family->descriptor;
    bool has_list = hf_entries_find(reading->entries, FILE_LIST),
         is_tracked = descriptor ? descriptor->uses_file_list : has_list;
    g_autofree char *list_path = g_build_filename(reading->folder, FILE_LIST, NULL);
    g_autoptr(GPtrArray) names = NULL;
    if (has_list && is_tracked && !hf_file_list_read(reading->walk->volume, reading->folder, &names, error))
        return false;
    if (has_list && !is_tracked)
        hf_remark(&table->remarks, HF_REMARK_WARNING, list_path,
                  "left out, as HBase would leave it: the family's store file tracker is not FILE");
    if (!names && is_tracked && hf_entries_have_files(reading->entries))
        hf_remark(&table->remarks, HF_REMARK_WARNING, list_path,
                  "there is no store file list, so every file in the folder is read");
    if (names)
        add_files_of_list(reading, names);
    else
        add_files_of_folder(reading);
    return true;
}

static bool check_not_hudi_partition(const Reading *reading, GError **error) {
    return !hf_is_hudi_partition(reading->entries) ||
           hf_fail(
               error, HF_ERROR_UNSUPPORTED,
               "this is a Hudi partition, which is no part of a table; open it by itself with -o table") ||
           hf_fail_at(error, reading->folder, HF_NO_OFFSET);
}

bool hf_walk_read_family(HfFolderWalk *walk, HfRegion *region, const char *folder, GError **error) {
    g_autofree char *name = g_path_get_basename(folder);
    g_autoptr(GArray) entries = hf_walk_list(walk, folder, error);
    Reading reading = {walk, walk->table, NULL, folder, entries};
    if (!entries || !check_not_hudi_partition(&reading, error))
        return false;
    reading.family = hf_table_add_family(walk->table, region, name, folder);
    return add_files(&reading, error);
}
