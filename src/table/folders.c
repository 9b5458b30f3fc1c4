#include "table/folders.h"

#include "base/url.h"
#include "table/descriptor.h"
#include "table/family_folder.h"
#include "table/previews.h"
#include "table/region_info.h"
#include "wal/log_files.h"

/* A copy often drops empty folders, so a missing one is most likely harmless. */
static void tally_missing_families(HfFolderWalk *walk, const HfRegion *region, const char *folder) {
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(walk->table->families), (GCompareFunc)strcmp);
    for (const GList *name = names; name; name = name->next) {
        g_autofree char *path = g_build_filename(folder, name->data, NULL);
        if (!hf_region_find_family(region, name->data))
            hf_tally_add(&walk->missing_families, path);
    }
}

/* HBase 0.90 prepares a split in a folder that no dot hides. */
static bool is_work_folder(const HfTable *table, const char *name) {
    HfSlice schema = hf_buffer_slice(&table->region_schema);
    return schema.size && g_str_equal(name, "splits") &&
           hf_slice_search(schema, hf_slice_of(name)) == schema.size;
}

/* Nearly every region has that folder, with only a mark of its last sequence id in it. */
static bool may_hold_edits(const HfFolderWalk *walk, const char *folder) {
    const GArray *entries = walk->listings ? g_hash_table_lookup(walk->listings, folder) : NULL;
    for (unsigned i = 0; entries && i < entries->len; i++)
        if (!strstr(g_array_index(entries, HfEntry, i).name, "seqid"))
            return true;
    return !entries;
}

static bool read_families(HfFolderWalk *walk, HfRegion *region, const GArray *entries, GError **error) {
    GHashTable *listed = walk->table->families;
    g_autofree char *folder = hf_region_path(region);
    for (unsigned i = 0; i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(folder, entry->name, NULL);
        bool is_folder = S_ISDIR(entry->stat.mode);
        region->has_recovered_edits |=
            g_str_equal(entry->name, HF_RECOVERED_EDITS) && may_hold_edits(walk, path);
        if (is_work_folder(walk->table, entry->name))
            continue;
        if (listed ? g_hash_table_contains(listed, entry->name)
                   : is_folder && !hf_name_is_hidden(entry->name)) {
            if (!hf_walk_read_family(walk, region, path, error))
                return false;
        } else if (!hf_name_is_hidden(entry->name)) {
            hf_walk_leave_out(walk, folder, entry,
                              is_folder ? "the table's descriptor has no such family"
                                        : "this is no family's folder");
        }
    }
    if (listed)
        tally_missing_families(walk, region, folder);
    return true;
}

/* In archive/, no region has the file, and the missing descriptor's warning speaks for all. */
static HfRegion *add_region(HfFolderWalk *walk, const char *folder, bool expects_info) {
    HfTable *table = walk->table;
    g_autofree char *name = g_path_get_basename(folder);
    g_autoptr(GError) fault = NULL;
    HfRegion *region = hf_region_new(&table->home, name, folder);
    g_ptr_array_add(table->regions, region);
    region->lacks_region_info = !hf_region_read_info(table, region, walk->volume, folder, &fault);
    hf_walk_note_outage(walk, fault);
    if (fault && !walk->outage && (expects_info || !hf_error_is(fault, HF_ERROR_NOT_FOUND))) {
        hf_remark_fault(&table->remarks, fault, "the region's range is taken from its cells");
        hf_remark_advise(&table->remarks,
                         "put the file back from a backup, or bulk-load the region's store files");
    }
    return region;
}

/* An incremental backup keeps each family's files in one folder, beside regions that are empty. */
static void read_loose_family(HfFolderWalk *walk, HfRegion **loose, const HfEntry *entry) {
    HfTable *table = walk->table;
    g_autofree char *folder = g_build_filename(table->path, entry->name, NULL);
    if (table->families && !g_hash_table_contains(table->families, entry->name)) {
        hf_walk_leave_out(walk, table->path, entry,
                          "this is no region, and the table's descriptor has no such family");
        return;
    }
    if (!*loose) {
        *loose = hf_region_new(&table->home, "no-region", table->path);
        (*loose)->lacks_region_info = (*loose)->is_loose = true;
        g_ptr_array_add(table->regions, *loose);
    }
    hf_remark(&table->remarks, HF_REMARK_WARNING, folder,
              "this family's folder lies beside the regions, as in an incremental backup, which holds only "
              "what changed; its files are read");
    if (!(*loose)->error && !hf_walk_read_family(walk, *loose, folder, &(*loose)->error))
        hf_error_require(&(*loose)->error);
    hf_walk_note_outage(walk, (*loose)->error);
}

static bool is_family_folder(const HfTable *table, const char *name, const GArray *entries) {
    if (!entries || hf_entries_find(entries, HF_REGION_INFO) || hf_is_hashed_region_name(name))
        return false;
    return hf_entries_have_files(entries) ||
           (table->families && g_hash_table_contains(table->families, name));
}

/* A region that cannot be read leaves the others usable. */
static void read_subfolder(HfFolderWalk *walk, const HfEntry *entry, bool expects_info, HfRegion **loose) {
    g_autofree char *folder = g_build_filename(walk->table->path, entry->name, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_walk_list(walk, folder, &fault);
    if (is_family_folder(walk->table, entry->name, entries)) {
        read_loose_family(walk, loose, entry);
        return;
    }
    HfRegion *region = add_region(walk, folder, expects_info);
    if (entries)
        read_families(walk, region, entries, &fault);
    hf_error_require(&fault);
    hf_walk_note_outage(walk, fault);
    region->error = g_steal_pointer(&fault);
}

static void read_regions(HfFolderWalk *walk, const GArray *entries, bool expects_info) {
    HfRegion *loose = NULL;
    g_autoptr(HfPreviews) previews = hf_previews_new(walk, entries);
    for (unsigned i = 0; i < entries->len && !walk->outage; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        hf_previews_next(previews);
        if (hf_name_is_hidden(entry->name))
            continue;
        if (S_ISREG(entry->stat.mode))
            hf_walk_leave_out(walk, walk->table->path, entry, "this is no region's folder");
        else
            read_subfolder(walk, entry, expects_info, &loose);
    }
    if (loose)
        hf_tally_clear(&walk->missing_families);
}

static bool read_one_region(HfFolderWalk *walk, const GArray *entries, const char *folder, GError **error) {
    HfRegion *region = add_region(walk, folder, false);
    region->has_recovered_edits = walk->table->kind == HF_FAMILY && !region->lacks_region_info;
    return walk->table->kind == HF_FAMILY ? hf_walk_read_family(walk, region, walk->table->path, error)
                                          : read_families(walk, region, entries, error);
}

/* A family may be named like a region, but holds files where a region holds folders. */
static bool is_region_folder(HfFolderWalk *walk, const char *folder, const char *name) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_is_hashed_region_name(name)
                                    ? hf_volume_list(walk->table->store.context->volume, folder, &fault)
                                    : NULL;
    hf_walk_note_outage(walk, fault);
    for (unsigned i = 0; entries && i < entries->len; i++)
        if (S_ISDIR(g_array_index(entries, HfEntry, i).stat.mode) &&
            g_array_index(entries, HfEntry, i).name[0] != '.')
            return true;
    return false;
}

/* `*has_info` is set if the kind shows by a region's .regioninfo. */
static bool guess_kind(HfFolderWalk *walk, const GArray *entries, bool *has_info, GError **error) {
    HfTable *table = walk->table;
    bool has_files = hf_entries_find(entries, ".filelist") || hf_entries_have_files(entries),
         has_folders = false;
    for (unsigned i = 0; i < entries->len && !*has_info && !walk->outage; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(table->path, entry->name, NULL);
        if (hf_name_is_hidden(entry->name) || !S_ISDIR(entry->stat.mode) ||
            g_str_equal(entry->name, HF_RECOVERED_FILES))
            continue;
        has_folders = true;
        *has_info = hf_walk_has_entry(walk, path, HF_REGION_INFO);
        if (*has_info || (!table->kind && is_region_folder(walk, path, entry->name)))
            table->kind = HF_TABLE;
    }
    if (!table->kind)
        table->kind = has_folders ? HF_BULKLOAD : HF_FAMILY;
    return !(has_files && has_folders) || table->kind == HF_TABLE ||
           hf_invalid(
               error,
               "this holds both files and folders, so it is neither a family's folder nor a bulk load");
}

/* An empty answer must mean an empty table, and not a folder that we failed to understand. */
static bool check_not_empty(const HfFolderWalk *walk, GError **error) {
    const HfTable *table = walk->table;
    for (unsigned i = 0; i < table->regions->len; i++)
        if (hf_region_has_files(table->regions->pdata[i]) || ((HfRegion *)table->regions->pdata[i])->error)
            return true;
    if (table->home.has_name && walk->unread_data)
        return hf_invalid(error, "the table has no store file, but this, which is left out of it, may hold "
                                 "cells; open it by itself") ||
               hf_fail_at(error, walk->unread_data, HF_NO_OFFSET);
    return table->home.has_name ||
           hf_invalid(error, "there are no store files here; -o table takes the folder of "
                             "a table, region, family, snapshot or bulk load");
}

static void warn_of_no_descriptor(HfTable *table, bool has_info) {
    hf_remark(&table->remarks, HF_REMARK_WARNING, table->home.folder,
              "there is no table descriptor, so VERSIONS, TTL and the other rules of families do not apply%s",
              has_info ? "" : "; and no .regioninfo, so a lost region would go unnoticed");
}

static bool read_folders(HfFolderWalk *walk, const GArray *listed, GError **error) {
    HfTable *table = walk->table;
    g_autoptr(GArray) entries = hf_walk_sift(walk, table->path, listed);
    bool has_info = table->kind == HF_TABLE;
    if ((!table->kind && !guess_kind(walk, entries, &has_info, error)) || !hf_check(walk->outage, error))
        return false;
    g_autofree char *region = table->kind == HF_FAMILY ? hf_path_parent(table->path) : g_strdup(table->path);
    g_autofree char *folder = table->kind == HF_TABLE ? g_strdup(table->path) : hf_path_parent(region);
    bool is_in_table = table->kind == HF_TABLE || hf_walk_has_entry(walk, region, HF_REGION_INFO);
    hf_table_home_init(&table->home, table->store.context, folder, table->store.stat);
    if (is_in_table &&
        !hf_table_read_descriptor(table, folder, table->kind == HF_TABLE ? entries : NULL, error))
        return false;
    if (table->kind == HF_TABLE)
        read_regions(walk, entries, has_info);
    else if (!read_one_region(walk, entries, region, error))
        return false;
    hf_table_adopt_region_schema(table);
    if (is_in_table && !table->families)
        warn_of_no_descriptor(table, has_info || table->kind != HF_TABLE);
    return hf_check(walk->outage, error) && check_not_empty(walk, error);
}

bool hf_table_read_folders(HfTable *table, const GArray *entries, GError **error) {
    HfFolderWalk walk = {table, .volume = table->store.context->volume};
    bool ok = read_folders(&walk, entries, error);
    hf_remark_tally(&table->remarks, &walk.folder_marks, "left out: this only marks a folder in S3");
    hf_remark_tally(&table->remarks, &walk.missing_families,
                    "this family's folder is missing, and is taken to have been empty");
    g_clear_error(&walk.outage);
    g_free(walk.unread_data);
    return ok;
}
