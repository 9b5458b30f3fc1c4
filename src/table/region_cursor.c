#include "table/region_cursor.h"

#include "cursor/merge_cursor.h"
#include "cursor/rationed_cursor.h"
#include "store/file_store.h"
#include "table/live_files.h"
#include "table/region_replay.h"

/* Rationing is slow, so a merge may hold this much even under a small budget. */
enum { LEAST_MERGE_ALLOWANCE = 32 << 20, LEAST_RATION = 1 << 10 };

/* What a merge's cursors depend on. */
typedef struct {
    GPtrArray *families;              /* of HfLiveFiles, pinned */
    GPtrArray *files;                 /* the stores to merge */
    uint64_t files_size, blocks_size; /* in memory, while all are open */
    HfBudget *budget;
    uint64_t charge;
} Merge;

static void merge_free(Merge *merge) {
    hf_budget_return(merge->budget, HF_FOR_FILES, merge->charge);
    g_ptr_array_unref(merge->files);
    g_ptr_array_unref(merge->families);
    g_free(merge);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Merge, merge_free)

static bool lists_target(const HfFamily *family, const char *target) {
    HfListedFile listed;
    for (size_t position = 0; hf_family_next_file(family, &position, &listed);) {
        g_auto(HfStoreFileNameParts) parts;
        hf_store_file_name_parse(listed.name, &parts);
        if (g_str_equal(parts.file, target))
            return true;
    }
    return false;
}

static bool is_read_elsewhere(const HfStoreFile *file, const GPtrArray *others) {
    for (unsigned i = 0; others && (file->is_link || file->is_reference) && i < others->len; i++) {
        const HfRegion *other = others->pdata[i];
        const HfFamily *family = hf_region_find_family(other, file->family);
        if (family && !g_str_equal(other->name, file->region) &&
            hf_store_file_name_points_to(file->name, other->name) && lists_target(family, file->target_file))
            return true;
    }
    return false;
}

static bool check_order(const HfStoreFile *file, HfOrder order, GError **error) {
    return !file->has_cells || file->store.order == order ||
           hf_damaged(error, "the file's comparator is not the table's, so it cannot be merged") ||
           hf_fail_at(error, hf_store_as_file(file->whole)->source->path, HF_NO_OFFSET);
}

/* `whole` is the HFile that `store` reads, or NULL if that would not open. */
static void add_store(Merge *merge, HfStore *store, HfStore *whole) {
    const HfPooledFile *file = hf_store_as_file(whole);
    g_ptr_array_add(merge->files, store);
    merge->files_size += file ? file->file_size : 0;
    merge->blocks_size += file ? file->blocks_size : 0;
}

static bool add_replayed(const HfFamilyReplay *family, void *merge, GError **error) {
    if (family->file)
        add_store(merge, family->file, family->file);
    return hf_check(family->error, error);
}

static bool choose_files(Merge *merge, const HfRegion *region, const GPtrArray *others, HfOrder order,
                         const HfSelection *selection, GError **error) {
    for (unsigned f = 0; f < region->families->len; f++) {
        HfFamily *family = region->families->pdata[f];
        if (!hf_family_is_selected(region, family, selection))
            continue;
        HfLiveFiles *live = hf_live_files_pin(region, family, error);
        if (!live)
            return false;
        g_ptr_array_add(merge->families, live);
        for (unsigned i = 0; i < live->files->len; i++) {
            HfStoreFile *file = live->files->pdata[i];
            if (!check_order(file, order, error))
                return false;
            if (hf_store_file_is_selected(family, file, selection) && !is_read_elsewhere(file, others))
                add_store(merge, &file->store, file->whole);
        }
    }
    return true;
}

static void warn_of_rations(HfContext *context, unsigned count, uint64_t needed) {
    if (atomic_exchange(&context->has_warned_of_rations, true))
        return;
    g_autofree char *text = g_strdup_printf("merging %u files within the cache is slow; -o cache=%" PRIu64
                                            "M would hold them all",
                                            count, (2 * needed >> 20) + 1);
    hf_context_warn(context, text);
}

/* Charges the budget for the blocks that the merge will hold. If those and the open files would not fit, it
 * charges for rations instead, and returns the size of one; else 0. */
static size_t plan_memory(Merge *merge, HfContext *context) {
    uint64_t files = merge->files_size, blocks = merge->blocks_size,
             allowance = MAX(merge->budget->limit / 2, LEAST_MERGE_ALLOWANCE);
    size_t ration = files + blocks > allowance && merge->files->len > 1
                        ? MAX(merge->budget->limit / 2 / merge->files->len, LEAST_RATION)
                        : 0;
    if (ration)
        warn_of_rations(context, merge->files->len, files + blocks);
    merge->charge = ration ? (uint64_t)ration * merge->files->len : blocks;
    hf_budget_take(merge->budget, HF_FOR_FILES, merge->charge);
    return ration;
}

static HfCursor *open_for_a_ration(void *store) {
    return hf_store_cursor(store, HF_READ_BULK);
}

HfCursor *hf_region_cursor(const HfRegion *region, const GPtrArray *others, HfOrder order,
                           const HfSelection *selection, GError **error) {
    g_autoptr(Merge) merge = g_new(Merge, 1);
    *merge = (Merge){g_ptr_array_new_with_free_func((GDestroyNotify)hf_live_files_unpin), g_ptr_array_new(),
                     .budget = &region->home->context->budget};
    if (!hf_check(region->error, error) ||
        !hf_region_visit_replayed(region, selection, add_replayed, merge, error) ||
        !choose_files(merge, region, others, order, selection, error))
        return NULL;
    size_t ration = plan_memory(merge, region->home->context);
    GPtrArray *cursors = hf_cursor_array_new();
    for (unsigned i = 0; i < merge->files->len; i++) {
        HfStore *file = merge->files->pdata[i];
        g_ptr_array_add(cursors, ration ? hf_rationed_cursor_new(order, open_for_a_ration, file, ration)
                                        : hf_store_cursor(file, selection->mode));
    }
    HfCursor *merged = hf_merge_cursor_new(order, cursors, true);
    hf_merge_cursor_hold(merged, g_steal_pointer(&merge), (GDestroyNotify)merge_free);
    return merged;
}
