#include "table/snapshot.h"

#include "format/protobuf.h"
#include "table/descriptor.h"

static bool add_family(HfTable *table, HfRegion *region, const Hf__Pb__ManifestFamily *listed,
                       GError **error) {
    g_autofree char *family_name = hf_name_from_file(hf_slice_of_field(listed->name));
    HfFamily *family = hf_table_add_family(table, region, family_name, NULL);
    for (size_t i = 0; i < listed->n_files; i++) {
        const Hf__Pb__Reference *reference = listed->files[i]->reference;
        HfSplit split = {reference ? hf_slice_of_field(reference->split_key) : HF_EMPTY,
                         reference && !reference->is_bottom};
        if (reference && !hf_split_check(&split, error))
            return hf_fail_at(error, table->home.manifest, HF_NO_OFFSET);
        g_autofree char *name = hf_name_from_file(hf_slice_of_field(listed->files[i]->name));
        hf_family_add_file(family, name, false, reference ? &split : NULL);
        table->store.file_count++;
        table->store.stat.size += listed->files[i]->size;
    }
    return true;
}

/* MOB files are listed as a region that holds no rows. Cells name the files that they need. */
static bool is_mob_region(const Hf__Pb__RegionInfo *info) {
    return info->id == 0 && hf_slice_is(hf_slice_of_field(info->start), ".mob");
}

static void add_region(HfTable *table, const Hf__Pb__ManifestRegion *listed) {
    const Hf__Pb__RegionInfo *info = listed->info;
    g_autofree char *name =
        hf_region_folder_name(&table->home.table, hf_slice_of_field(info->start), info->id);
    HfRegion *region = hf_region_new(&table->home, name, NULL);
    hf_region_adopt_info(region, info);
    region->is_offline = info->replica || (info->split && info->offline);
    g_ptr_array_add(table->regions, region);
    for (size_t i = 0; i < listed->n_families && !region->error; i++)
        add_family(table, region, listed->families[i], &region->error);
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
    table->home.manifest = g_strdup(path);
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
            add_region(table, manifest->regions[i]);
    return true;
}
