#include "table/region_info.h"

#include "format/protobuf.h"
#include "table/descriptor.h"
#include "table/writables.h"

static Hf__Pb__RegionInfo *require_table(Hf__Pb__RegionInfo *parsed) {
    hf_automessage Hf__Pb__RegionInfo *info = parsed;
    return info && info->table && info->table->name.len ? g_steal_pointer(&info) : NULL;
}

static Hf__Pb__RegionInfo *parse_writable(HfSlice bytes, HfBuffer *schema) {
    HfReader in = hf_reader(bytes);
    g_auto(HfBuffer) info = {0};
    hf_translate_region_info(&in, &info, schema);
    return in.failed ? NULL : hf_message_parse(&hf__pb__region_info__descriptor, hf_buffer_slice(&info));
}

Hf__Pb__RegionInfo *hf_region_info_parse_cell(HfSlice value) {
    g_auto(HfBuffer) schema = {0};
    return require_table(hf_slice_has_prefix(value, hf_slice_of(HF_PROTOBUF_MAGIC))
                             ? hf_message_parse_magic(&hf__pb__region_info__descriptor, value)
                             : parse_writable(value, &schema));
}

char *hf_region_info_folder_name(const Hf__Pb__RegionInfo *info) {
    g_auto(HfTableName) table = {0};
    hf_table_name_set(&table, hf_slice_of_field(info->table->space), hf_slice_of_field(info->table->name));
    return hf_region_folder_name(&table, hf_slice_of_field(info->start), info->id);
}

/* The folder's name is a hash of the table, the first row and the id, and so a checksum of those. */
static bool fits_folder(const Hf__Pb__RegionInfo *info, const char *name) {
    g_autofree char *expected = hf_region_info_folder_name(info);
    return !hf_is_hashed_region_name(name) || g_str_equal(name, expected);
}

/* The file is written when its region is made, so the newest region has the latest schema. */
static void keep_schema(HfTable *table, const HfRegion *region, HfBuffer *schema) {
    if (!schema->size || region->id < table->region_schema_id)
        return;
    hf_buffer_move(&table->region_schema, schema);
    table->region_schema_id = region->id;
}

bool hf_region_read_info(HfTable *table, HfRegion *region, HfVolume *volume, const char *folder,
                         GError **error) {
    g_autofree char *path = g_build_filename(folder, HF_REGION_INFO, NULL);
    g_auto(HfBuffer) content = {0};
    g_auto(HfBuffer) schema = {0};
    if (!hf_volume_load(volume, path, &content, error))
        return false;
    HfReader in = hf_reader(hf_buffer_slice(&content));
    bool is_old = !hf_read_literal(&in, HF_PROTOBUF_MAGIC);
    hf_automessage Hf__Pb__RegionInfo *info = require_table(
        is_old ? parse_writable(in.rest, &schema) : hf_message_read(&hf__pb__region_info__descriptor, &in));
    if (!info)
        return hf_damaged(error, "this is damaged") || hf_fail_at(error, path, HF_NO_OFFSET);
    if (!fits_folder(info, region->name))
        return hf_damaged(error,
                          "this is damaged, or another region's: it does not give the folder's name") ||
               hf_fail_at(error, path, HF_NO_OFFSET);
    if (!table->home.has_name)
        hf_table_adopt_name(table, info->table, is_old);
    hf_region_adopt_info(region, info);
    keep_schema(table, region, &schema);
    return true;
}
