#include "table/folder_walk.h"

#define FOLDER_MARK "_$folder$"

bool hf_name_is_hidden(const char *name) {
    return name[0] == '.' || g_str_equal(name, "_SUCCESS") || g_str_equal(name, "_temporary") ||
           g_str_equal(name, "_logs") || g_str_equal(name, "recovered.edits");
}

bool hf_entries_have_files(const GArray *entries) {
    for (unsigned i = 0; i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (!S_ISDIR(entry->stat.mode) && !hf_name_is_hidden(entry->name))
            return true;
    }
    return false;
}

static bool is_folder_mark(const HfEntry *entry) {
    return g_str_has_suffix(entry->name, FOLDER_MARK) && S_ISREG(entry->stat.mode) && !entry->stat.size;
}

/* Whoever may not read an entry may not read the table. */
GArray *hf_walk_sift(HfFolderWalk *walk, const char *folder, const GArray *entries) {
    GArray *kept = hf_entries_new();
    for (unsigned i = 0; i < entries->len; i++) {
        HfEntry entry = g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(folder, entry.name, NULL);
        g_autoptr(GError) fault = NULL;
        if (S_ISLNK(entry.stat.mode) && !walk->volume->stat(walk->volume, path, &entry.stat, &fault))
            hf_walk_note_outage(walk, fault);
        if (is_folder_mark(&entry)) {
            hf_tally_add(&walk->folder_marks, path);
            continue;
        }
        if (!hf_name_is_hidden(entry.name))
            hf_stat_restrict(&walk->table->store.stat, &entry.stat);
        entry.name = g_strdup(entry.name);
        g_array_append_val(kept, entry);
    }
    return kept;
}

GArray *hf_walk_list(HfFolderWalk *walk, const char *folder, GError **error) {
    g_autoptr(GArray) entries = hf_volume_list(walk->volume, folder, error);
    return entries ? hf_walk_sift(walk, folder, entries) : NULL;
}

void hf_walk_note_outage(HfFolderWalk *walk, const GError *fault) {
    if (!walk->outage)
        hf_check_transient(fault, &walk->outage);
}

bool hf_walk_has_entry(HfFolderWalk *walk, const char *folder, const char *name) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) fault = NULL;
    HfStat stat;
    bool is_found = walk->volume->stat(walk->volume, path, &stat, &fault);
    hf_walk_note_outage(walk, fault);
    return is_found;
}

void hf_walk_leave_out(HfFolderWalk *walk, const char *folder, const HfEntry *entry, const char *reason) {
    g_autofree char *path = g_build_filename(folder, entry->name, NULL);
    hf_remark(&walk->table->remarks, HF_REMARK_WARNING, path, "left out, as HBase would leave it: %s",
              reason);
    if (!walk->unread_data && (S_ISDIR(entry->stat.mode) || entry->stat.size))
        walk->unread_data = g_steal_pointer(&path);
}
