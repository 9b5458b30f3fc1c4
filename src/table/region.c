#include "table/region.h"

#include "format/messages.pb-c.h"
#include "format/protobuf.h"
#include "read/merge_cursor.h"

static void family_free(void *data) {
    HfFamily *family = data;
    g_clear_pointer(&family->live, g_ptr_array_unref);
    g_ptr_array_unref(family->listed);
    g_free(family->name);
    g_free(family);
}

HfRegion *hf_region_new(const char *name, HfSlice start, HfSlice end) {
    HfRegion *region = g_new(HfRegion, 1);
    *region = (HfRegion){.name = g_strdup(name),
                         .start = hf_slice_to_bytes(start),
                         .end = hf_slice_to_bytes(end),
                         .families = g_ptr_array_new_with_free_func(family_free)};
    region->range =
        hf_rows_range(&region->bounds, hf_slice_of_bytes(region->start), hf_slice_of_bytes(region->end));
    return region;
}

HfRegion *hf_region_from_info(const char *name, const Hf__Pb__RegionInfo *info) {
    HfRegion *region = hf_region_new(name, hf_slice_of_field(info->start), hf_slice_of_field(info->end));
    region->id = info->id;
    region->is_offline = info->split || info->replica;
    return region;
}

void hf_region_free(HfRegion *region) {
    g_ptr_array_unref(region->families);
    g_bytes_unref(region->start);
    g_bytes_unref(region->end);
    g_clear_error(&region->error);
    g_free(region->name);
    g_free(region);
}

HfFamily *hf_region_add_family(HfRegion *region, const char *name) {
    HfFamily *family = g_new(HfFamily, 1);
    *family = (HfFamily){.name = g_strdup(name),
                         .listed = g_ptr_array_new_with_free_func((GDestroyNotify)hf_store_free)};
    g_ptr_array_add(region->families, family);
    return family;
}

/* A link's or reference's file was compacted in another store, so the names in it are not of this one. */
static void add_replaced_names(HfStoreFile *file, GHashTable *names) {
    if (!file->file || file->is_reference || file->is_link)
        return;
    hf_automessage Hf__Pb__CompactionEvent *event = hf_message_parse_magic(
        &hf__pb__compaction_event__descriptor, hf_file_info_get(file->file->info, HF_INFO_COMPACTION_EVENT));
    for (size_t i = 0; event && i < event->n_inputs; i++)
        if (!hf_slice_is(hf_slice_of_field(event->inputs[i]), file->name))
            g_hash_table_add(names, hf_name_from_file(hf_slice_of_field(event->inputs[i])));
}

/* HBase's order, which settles a tie between equal cells. */
static int compare_newest_first(const void *left, const void *right) {
    HfStoreFile *a = *(HfStoreFile *const *)left, *b = *(HfStoreFile *const *)right;
    HfStorePart part_a = hf_store_file_part(a), part_b = hf_store_file_part(b);
    int order = HF_COMPARE(b->sequence_id, a->sequence_id);
    if (!order)
        order = HF_COMPARE(hf_store_part_size(&part_a), hf_store_part_size(&part_b));
    return order ? order : strcmp(b->name, a->name);
}

static bool find_live_files(HfFamily *family, GError **error) {
    for (unsigned i = 0; i < family->listed->len; i++)
        if (!hf_store_file_try_open(family->listed->pdata[i], error))
            return false;
    g_autoptr(GHashTable) replaced = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_ptr_array_foreach(family->listed, (GFunc)add_replaced_names, replaced);
    family->live = g_ptr_array_new();
    for (unsigned i = 0; i < family->listed->len; i++)
        if (!g_hash_table_contains(replaced, ((HfStoreFile *)family->listed->pdata[i])->name))
            g_ptr_array_add(family->live, family->listed->pdata[i]);
    g_ptr_array_sort(family->live, compare_newest_first);
    return true;
}

const GPtrArray *hf_family_files(HfFamily *family, GError **error) {
    if (!hf_once_begin(&family->once))
        return family->live;
    bool ok = find_live_files(family, error);
    hf_once_end(&family->once, ok);
    return ok ? family->live : NULL;
}

static bool add_cursors(GPtrArray *cursors, HfFamily *family, HfOrder order, HfReadMode mode,
                        GError **error) {
    const GPtrArray *files = hf_family_files(family, error);
    for (unsigned i = 0; files && i < files->len; i++) {
        HfStoreFile *file = files->pdata[i];
        if (file->file && file->file->root.count && file->store.order != order) {
            hf_error_set(error, HF_ERROR_DAMAGED,
                         "the file's comparator is not the table's, so it cannot be merged");
            return hf_fail_at(error, file->file->source->path, HF_NO_OFFSET);
        }
        g_ptr_array_add(cursors, hf_store_file_cursor(&file->store, mode));
    }
    return files != NULL;
}

HfCursor *hf_region_cursor(HfRegion *region, HfOrder order, HfReadMode mode, GError **error) {
    g_autoptr(GPtrArray) cursors = hf_cursor_array_new();
    if (!hf_check(region->error, error))
        return NULL;
    for (unsigned i = 0; i < region->families->len; i++)
        if (!add_cursors(cursors, region->families->pdata[i], order, mode, error))
            return NULL;
    return hf_merge_cursor_new(order, g_steal_pointer(&cursors), true);
}
