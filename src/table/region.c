#include "table/region.h"

#include "cursor/merge_cursor.h"
#include "format/protobuf.h"

HfRegion *hf_region_new(HfContext *context, const char *name, const char *path) {
    HfRegion *region = g_new(HfRegion, 1);
    *region = (HfRegion){.context = context,
                         .name = g_strdup(name),
                         .path = g_strdup(path),
                         .families = g_ptr_array_new_with_free_func((GDestroyNotify)hf_family_free)};
    return region;
}

void hf_region_free(HfRegion *region) {
    g_ptr_array_unref(region->families);
    g_bytes_unref(region->start);
    g_bytes_unref(region->end);
    g_clear_error(&region->error);
    g_free(region->name);
    g_free(region->path);
    g_free(region);
}

void hf_region_set_range(HfRegion *region, HfSlice start, HfSlice end) {
    region->start = hf_slice_to_bytes(start);
    region->end = hf_slice_to_bytes(end);
    region->range =
        hf_rows_range(&region->bounds, hf_slice_of_bytes(region->start), hf_slice_of_bytes(region->end));
}

void hf_region_adopt_info(HfRegion *region, const Hf__Pb__RegionInfo *info) {
    hf_region_set_range(region, hf_slice_of_field(info->start), hf_slice_of_field(info->end));
    region->id = info->id;
}

HfFamily *hf_region_add_family(HfRegion *region, const char *name) {
    HfFamily *family = hf_family_new(region->context, name, region->range);
    g_ptr_array_add(region->families, family);
    return family;
}

HfFamily *hf_region_find_family(const HfRegion *region, const char *name) {
    for (unsigned i = 0; i < region->families->len; i++)
        if (g_str_equal(((HfFamily *)region->families->pdata[i])->name, name))
            return region->families->pdata[i];
    return NULL;
}

bool hf_region_has_files(const HfRegion *region) {
    for (unsigned i = 0; i < region->families->len; i++)
        if (((HfFamily *)region->families->pdata[i])->listed->len)
            return true;
    return false;
}

static bool is_read_elsewhere(const HfStoreFile *file, const GPtrArray *others) {
    for (unsigned r = 0; others && (file->is_link || file->is_reference) && r < others->len; r++) {
        const HfRegion *other = others->pdata[r];
        const HfFamily *family = hf_region_find_family(other, file->family);
        if (!family || g_str_equal(other->name, file->region) ||
            !hf_store_file_name_points_to(file->name, other->name))
            continue;
        for (unsigned i = 0; i < family->listed->len; i++)
            if (g_str_equal(((HfStoreFile *)family->listed->pdata[i])->target_file, file->target_file))
                return true;
    }
    return false;
}

static bool check_order(const HfStoreFile *file, HfOrder order, GError **error) {
    return !file->file || !file->file->root.count || file->store.order == order ||
           hf_damaged(error, "the file's comparator is not the table's, so it cannot be merged") ||
           hf_fail_at(error, file->file->source->path, HF_NO_OFFSET);
}

HfCursor *hf_region_cursor(HfRegion *region, const GPtrArray *others, HfOrder order, HfReadMode mode,
                           GError **error) {
    g_autoptr(GPtrArray) cursors = hf_cursor_array_new();
    if (!hf_check(region->error, error))
        return NULL;
    for (unsigned f = 0; f < region->families->len; f++) {
        const GPtrArray *files = hf_family_files(region->families->pdata[f], error);
        if (!files)
            return NULL;
        for (unsigned i = 0; i < files->len; i++) {
            HfStoreFile *file = files->pdata[i];
            if (!check_order(file, order, error))
                return NULL;
            if (!is_read_elsewhere(file, others))
                g_ptr_array_add(cursors, hf_store_file_cursor(&file->store, mode));
        }
    }
    return hf_merge_cursor_new(order, g_steal_pointer(&cursors), true);
}
