/* Finds the regions and store files of a snapshot in its manifest. */
#include "format/protobuf.h"
#include "table/table.h"

static bool add_family(HfTable *table, HfRegion *region, const Hf__Pb__ManifestFamily *listed,
                       const char *origin, GError **error) {
    g_autofree char *family_name = hf_name_from_file(hf_slice_of_field(listed->name));
    HfFamily *family = hf_region_add_family(region, family_name);
    for (size_t i = 0; i < listed->n_files; i++) {
        g_autofree char *name = hf_name_from_file(hf_slice_of_field(listed->files[i]->name));
        HfStoreFile *file = hf_store_file_new(&table->home, region->name, family_name, name, origin, false);
        file->holds_one_family = true;
        g_ptr_array_add(family->listed, file);
        table->store.file_count++;
        table->store.stat.size += listed->files[i]->size;
        if (listed->files[i]->reference && !hf_store_file_set_split(file, listed->files[i]->reference, error))
            return false;
    }
    return true;
}

/* MOB files are listed as a region that holds no rows. Cells name the files that they need. */
static bool is_mob_region(const Hf__Pb__RegionInfo *info) {
    return info->id == 0 && hf_slice_is(hf_slice_of_field(info->start), ".mob");
}

static void add_region(HfTable *table, const Hf__Pb__ManifestRegion *listed, const char *origin) {
    const Hf__Pb__RegionInfo *info = listed->info;
    g_autofree char *name =
        hf_region_folder_name(&table->home.table, hf_slice_of_field(info->start), info->id);
    HfRegion *region = hf_region_new(table->store.context, name, origin);
    hf_region_adopt_info(region, info);
    region->is_offline = info->replica || (info->split && info->offline);
    g_ptr_array_add(table->regions, region);
    for (size_t i = 0; i < listed->n_families && !region->error; i++)
        if (!add_family(table, region, listed->families[i], origin, &region->error))
            hf_error_locate(&region->error, origin, HF_NO_OFFSET);
}

static bool load_manifest(HfTable *table, const char *path, HfBuffer *content, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (hf_volume_load(table->store.context->volume, path, content, &fault))
        return true;
    return hf_error_is(fault, HF_ERROR_NOT_FOUND)
               ? hf_fail(error, HF_ERROR_UNSUPPORTED,
                         "the snapshot has no data.manifest: it is unfinished, or from before HBase 1.0")
               : hf_check(fault, error);
}

bool hf_table_read_snapshot(HfTable *table, GError **error) {
    g_autofree char *path = g_build_filename(table->path, "data.manifest", NULL);
    g_auto(HfBuffer) content = {0};
    hf_table_home_init(&table->home, table->store.context, table->path, table->store.stat);
    g_clear_pointer(&table->home.folder, g_free);
    if (!load_manifest(table, path, &content, error))
        return false;
    hf_automessage Hf__Pb__Manifest *manifest =
        hf_message_parse(&hf__pb__manifest__descriptor, hf_buffer_slice(&content));
    if (!manifest || !manifest->schema || !manifest->schema->table)
        return hf_damaged(error, "the snapshot's manifest is malformed") ||
               hf_fail_at(error, path, HF_NO_OFFSET);
    hf_table_adopt_schema(table, manifest->schema);
    for (size_t i = 0; i < manifest->n_regions; i++)
        if (manifest->regions[i]->info && !is_mob_region(manifest->regions[i]->info))
            add_region(table, manifest->regions[i], path);
    return true;
}
