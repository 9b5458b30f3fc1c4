#include "table/snapshot.h"

#include "format/protobuf.h"
#include "table/descriptor.h"
#include "table/old_snapshot.h"

#define MANIFEST "data.manifest"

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
        hf_family_add_file(family, name, false, listed->files[i]->size, reference ? &split : NULL);
        if (region == table->mob_region)
            continue;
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
    if (is_mob_region(info) && table->mob_region)
        return;
    g_autofree char *name =
        hf_region_folder_name(&table->home.table, hf_slice_of_field(info->start), info->id);
    HfRegion *region = hf_region_new(&table->home, name, NULL);
    hf_region_adopt_info(region, info);
    region->is_offline = info->replica || (info->split && info->offline);
    if (is_mob_region(info))
        table->mob_region = region;
    else
        g_ptr_array_add(table->regions, region);
    for (size_t i = 0; i < listed->n_families && !region->error; i++)
        add_family(table, region, listed->families[i], &region->error);
}

static bool read_manifest(HfTable *table, GError **error) {
    const char *path = table->home.manifest;
    g_auto(HfBuffer) content = {0};
    if (!hf_volume_load(table->store.context->volume, path, &content, error))
        return false;
    hf_automessage Hf__Pb__Manifest *manifest =
        hf_message_parse(&hf__pb__manifest__descriptor, hf_buffer_slice(&content));
    if (!manifest || !manifest->schema || !manifest->schema->table)
        return hf_damaged(error, "the snapshot's manifest is malformed") ||
               hf_fail_at(error, path, HF_NO_OFFSET);
    hf_table_adopt_schema(table, manifest->schema, false);
    for (size_t i = 0; i < manifest->n_regions; i++)
        if (manifest->regions[i]->info)
            add_region(table, manifest->regions[i]);
    return true;
}

static Hf__Pb__SnapshotInfo *read_info(const HfTable *table, GError **error) {
    g_autofree char *path = g_build_filename(table->path, ".snapshotinfo", NULL);
    g_auto(HfBuffer) content = {0};
    if (!hf_volume_load(table->store.context->volume, path, &content, error))
        return NULL;
    Hf__Pb__SnapshotInfo *info =
        hf_message_parse(&hf__pb__snapshot_info__descriptor, hf_buffer_slice(&content));
    if (!info) {
        hf_error_set(error, HF_ERROR_DAMAGED, "the snapshot's description is malformed");
        hf_error_locate(error, path, HF_NO_OFFSET);
    }
    return info;
}

bool hf_snapshot_read_time(const HfTable *table, int64_t *milliseconds, GError **error) {
    hf_automessage Hf__Pb__SnapshotInfo *info = read_info(table, error);
    *milliseconds = info ? info->creation_time : 0;
    return info != NULL;
}

bool hf_table_read_snapshot(HfTable *table, const GArray *entries, GError **error) {
    enum { MANIFEST_VERSION = 2 };
    bool has_manifest = hf_entries_find(entries, MANIFEST);
    hf_table_home_init(&table->home, table->store.context, table->path, table->store.stat);
    g_clear_pointer(&table->home.folder, g_free);
    table->home.manifest = g_build_filename(table->path, has_manifest ? MANIFEST : NULL, NULL);
    if (has_manifest)
        return read_manifest(table, error);
    hf_automessage Hf__Pb__SnapshotInfo *info = read_info(table, error);
    if (!info ||
        (info->version < MANIFEST_VERSION && !hf_table_read_descriptor(table, table->path, entries, error)))
        return false;
    return table->families ? hf_table_read_old_snapshot(table, entries, error)
                           : hf_fail(error, HF_ERROR_UNSUPPORTED,
                                     "the snapshot has no " MANIFEST ": it is unfinished, or has lost it");
}
