#include "table/old_snapshot.h"

#include "table/folder_walk.h"
#include "table/region_info.h"

static bool is_subfolder(const HfEntry *entry) {
    return S_ISDIR(entry->stat.mode) && !hf_name_is_hidden(entry->name);
}

/* A reference is the one kind of file that is there with its content. */
static bool add_file(HfTable *table, HfFamily *family, const char *folder, const HfEntry *entry,
                     GError **error) {
    g_autofree char *path = g_build_filename(folder, entry->name, NULL);
    g_auto(HfBuffer) content = {0};
    g_auto(HfBuffer) key = {0};
    HfSplit split;
    bool has_split = entry->stat.size && hf_store_file_name_kind(entry->name) == HF_NAME_REFERENCE;
    if (has_split && !(hf_volume_load(table->store.context->volume, path, &content, error) &&
                       hf_split_parse(hf_buffer_slice(&content), &key, &split, error)))
        return hf_fail_at(error, path, HF_NO_OFFSET);
    hf_family_add_file(family, entry->name, false, 0, has_split ? &split : NULL);
    table->store.file_count++;
    return true;
}

static bool read_family(HfTable *table, HfRegion *region, const char *parent, const char *name,
                        GError **error) {
    g_autofree char *folder = g_build_filename(parent, name, NULL);
    g_autoptr(GArray) entries = hf_volume_list(table->store.context->volume, folder, error);
    HfFamily *family = hf_table_add_family(table, region, name, NULL);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (!hf_name_is_hidden(entry->name) && !add_file(table, family, folder, entry, error))
            return false;
    }
    return entries != NULL;
}

static bool read_families(HfTable *table, HfRegion *region, const char *folder, GError **error) {
    g_autoptr(GArray) entries = hf_volume_list(table->store.context->volume, folder, error);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (is_subfolder(entry) && !read_family(table, region, folder, entry->name, error))
            return false;
    }
    return entries != NULL;
}

static bool read_region(HfTable *table, const char *name, GError **error) {
    g_autofree char *folder = g_build_filename(table->path, name, NULL);
    g_autoptr(GError) fault = NULL;
    HfRegion *region = hf_region_new(&table->home, name, NULL);
    g_ptr_array_add(table->regions, region);
    region->lacks_region_info =
        !hf_region_read_info(table, region, table->store.context->volume, folder, &fault);
    if (!hf_check_transient(fault, error))
        return false;
    if (fault)
        hf_remark_fault(&table->remarks, fault, "the region's range is taken from its cells");
    read_families(table, region, folder, &region->error);
    hf_error_require(&region->error);
    return hf_check_transient(region->error, error);
}

bool hf_table_read_old_snapshot(HfTable *table, const GArray *entries, GError **error) {
    for (unsigned i = 0; i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (is_subfolder(entry) && !read_region(table, entry->name, error))
            return false;
    }
    return true;
}
