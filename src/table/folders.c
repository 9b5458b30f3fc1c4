/* Finds the regions and store files of a table, or of a part of one, in its folders. */
#include "base/url.h"
#include "format/protobuf.h"
#include "table/table.h"

#define REGION_INFO ".regioninfo"

static HfVolume *volume_of(const HfTable *table) {
    return table->store.context->volume;
}

static bool is_hidden(const char *name) {
    return name[0] == '.' || g_str_equal(name, "_SUCCESS") || g_str_equal(name, "_temporary") ||
           g_str_equal(name, "_logs") || g_str_equal(name, "recovered.edits");
}

/* With links followed. Whoever may not read an entry may not read the table. */
static GArray *list(HfTable *table, const char *folder, GError **error) {
    GArray *entries = hf_volume_list(volume_of(table), folder, error);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(folder, entry->name, NULL);
        if (S_ISLNK(entry->stat.mode))
            volume_of(table)->stat(volume_of(table), path, &entry->stat, NULL);
        if (!is_hidden(entry->name))
            hf_stat_restrict(&table->store.stat, &entry->stat);
    }
    return entries;
}

static void note_outage(HfTable *table, const GError *fault) {
    if (!table->outage)
        hf_check_passing(fault, &table->outage);
}

static bool has_entry(HfTable *table, const char *folder, const char *name) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) fault = NULL;
    HfStat stat;
    bool is_found = volume_of(table)->stat(volume_of(table), path, &stat, &fault);
    note_outage(table, fault);
    return is_found;
}

static void add_file(HfTable *table, const HfRegion *region, HfFamily *family, const char *folder,
                     const char *name, const HfEntry *entry) {
    g_autofree char *path =
        entry ? g_build_filename(folder, name, NULL) : g_build_filename(folder, ".filelist", NULL);
    HfStoreFile *file = hf_store_file_new(&table->place, region->name, family->name, name, path, entry);
    file->holds_one_family = table->has_name;
    g_ptr_array_add(family->listed, file);
    table->store.stat.size += entry ? entry->stat.size : 0;
}

/* Within a real table, HBase would pass over a file of another name. */
static bool is_store_file(HfTable *table, const char *folder, const HfEntry *entry) {
    if (S_ISDIR(entry->stat.mode) || is_hidden(entry->name))
        return false;
    if (!table->has_name || hf_store_file_name_kind(entry->name) != HF_NAME_OTHER)
        return true;
    g_autofree char *path = g_build_filename(folder, entry->name, NULL);
    g_autoptr(GError) warning = NULL;
    hf_error_set(&warning, HF_ERROR_INVALID,
                 "left out, as HBase would leave it: this is no store file's name");
    hf_error_set_place(&warning, path, HF_NO_OFFSET);
    hf_context_report(table->store.context, warning);
    return false;
}

static bool read_family(HfTable *table, HfRegion *region, const char *folder, GError **error) {
    g_autofree char *name = g_path_get_basename(folder);
    g_autoptr(GArray) entries = list(table, folder, error);
    g_autoptr(GPtrArray) tracked = NULL;
    if (!entries || (hf_entries_find(entries, ".filelist") &&
                     !hf_file_list_read(volume_of(table), folder, &tracked, error)))
        return false;
    HfFamily *family = hf_region_add_family(region, name);
    for (unsigned i = 0; tracked && i < tracked->len; i++)
        add_file(table, region, family, folder, tracked->pdata[i],
                 hf_entries_find(entries, tracked->pdata[i]));
    for (unsigned i = 0; !tracked && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (is_store_file(table, folder, entry))
            add_file(table, region, family, folder, entry->name, entry);
    }
    return true;
}

static bool read_families(HfTable *table, HfRegion *region, const char *folder, GError **error) {
    g_autoptr(GArray) entries = list(table, folder, error);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(folder, entry->name, NULL);
        bool is_family = table->rules ? g_hash_table_contains(table->rules, entry->name)
                                      : S_ISDIR(entry->stat.mode) && !is_hidden(entry->name);
        if (is_family && !read_family(table, region, path, error))
            return false;
    }
    return entries != NULL;
}

static HfRegion *read_region_info(HfTable *table, const char *folder, GError **error) {
    g_autofree char *path = g_build_filename(folder, REGION_INFO, NULL), *name = g_path_get_basename(folder);
    g_auto(HfBuffer) content = {0};
    if (!hf_volume_load(volume_of(table), path, &content, error))
        return NULL;
    HfReader in = hf_reader(hf_buffer_slice(&content));
    hf_automessage Hf__Pb__RegionInfo *info = hf_read_literal(&in, HF_PROTOBUF_MAGIC)
                                                  ? hf_message_read(&hf__pb__region_info__descriptor, &in)
                                                  : NULL;
    if (!info || !info->table) {
        hf_error_set(error, HF_ERROR_DAMAGED,
                     "this is damaged, or from before HBase 0.96, so the region's rows are unknown");
        hf_error_set_place(error, path, HF_NO_OFFSET);
        return NULL;
    }
    if (!table->has_name)
        hf_table_adopt_name(table, info->table);
    return hf_region_from_info(name, info);
}

/* A region that cannot be read leaves the others usable. */
static void read_regions(HfTable *table, const GArray *entries) {
    for (unsigned i = 0; i < entries->len && !table->outage; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (S_ISREG(entry->stat.mode) || is_hidden(entry->name))
            continue;
        g_autofree char *folder = g_build_filename(table->path, entry->name, NULL);
        GError *fault = NULL;
        HfRegion *region = read_region_info(table, folder, &fault);
        if (region && !read_families(table, region, folder, &region->error))
            hf_error_require(&region->error);
        hf_error_require(&fault);
        note_outage(table, region ? region->error : fault);
        g_ptr_array_add(region ? table->regions : table->faults, region ? (void *)region : fault);
        hf_stat_restrict(&table->store.stat, &entry->stat);
    }
}

static bool read_one_region(HfTable *table, const char *folder, GError **error) {
    g_autofree char *name = g_path_get_basename(folder);
    g_autoptr(GError) fault = NULL;
    HfRegion *region = has_entry(table, folder, REGION_INFO) ? read_region_info(table, folder, &fault) : NULL;
    note_outage(table, fault);
    if (fault)
        g_ptr_array_add(table->faults, g_steal_pointer(&fault));
    g_ptr_array_add(table->regions, region = region ? region : hf_region_new(name, HF_EMPTY, HF_EMPTY));
    return table->kind == HF_FAMILY ? read_family(table, region, table->path, error)
                                    : read_families(table, region, folder, error);
}

static bool guess_kind(HfTable *table, const GArray *entries, GError **error) {
    bool has_files = hf_entries_find(entries, ".filelist"), has_folders = false;
    for (unsigned i = 0; i < entries->len && !table->kind && !table->outage; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        g_autofree char *path = g_build_filename(table->path, entry->name, NULL);
        if (is_hidden(entry->name))
            continue;
        bool is_file =
            !S_ISDIR(entry->stat.mode) && !(S_ISLNK(entry->stat.mode) && has_entry(table, path, "."));
        if (!is_file && has_entry(table, path, REGION_INFO))
            table->kind = HF_TABLE;
        has_files |= is_file;
        has_folders |= !is_file;
    }
    if (hf_entries_find(entries, "hbase.version") || hf_entries_find(entries, ".hbase-snapshot"))
        return hf_invalid(error, "this is an HBase root; name a table in its data/NAMESPACE/, or a snapshot "
                                 "in its .hbase-snapshot/");
    if (!table->kind)
        table->kind = has_folders ? HF_BULKLOAD : HF_FAMILY;
    return !(has_files && has_folders) || table->kind == HF_TABLE ||
           hf_invalid(
               error,
               "this holds both files and folders, so it is neither a family's folder nor a bulk load");
}

static bool check_not_empty(const HfTable *table, GError **error) {
    const HfRegion *region = table->regions->pdata[0];
    bool has_files = table->has_name;
    for (unsigned i = 0; i < region->families->len; i++)
        has_files |= ((HfFamily *)region->families->pdata[i])->listed->len > 0;
    return has_files || hf_invalid(error, "there are no store files here; -o table takes the folder of a "
                                          "table, region, family, snapshot or bulk load");
}

static void warn_of_missing_descriptor(HfTable *table) {
    GError *fault = NULL;
    hf_error_set(
        &fault, HF_ERROR_INVALID,
        "there is no table descriptor, so VERSIONS, TTL and the other rules of families do not apply");
    hf_error_set_place(&fault, table->place.folder, HF_NO_OFFSET);
    hf_context_report(table->store.context, fault);
    g_error_free(fault);
}

bool hf_table_read_folders(HfTable *table, const GArray *entries, GError **error) {
    if ((!table->kind && !guess_kind(table, entries, error)) || !hf_check(table->outage, error))
        return false;
    g_autofree char *region = table->kind == HF_FAMILY ? hf_path_parent(table->path) : g_strdup(table->path);
    g_autofree char *folder = table->kind == HF_TABLE ? g_strdup(table->path) : hf_path_parent(region);
    bool is_in_table = table->kind == HF_TABLE || has_entry(table, region, REGION_INFO);
    hf_table_place_init(&table->place, table->store.context, folder, table->store.stat);
    if (is_in_table && !hf_table_read_descriptor(table, folder, error))
        return false;
    if (is_in_table && !table->rules)
        warn_of_missing_descriptor(table);
    if (table->kind != HF_TABLE)
        return read_one_region(table, region, error) && check_not_empty(table, error);
    read_regions(table, entries);
    return true;
}
