#include "table/previews.h"

#include "io/memo.h"
#include "table/file_list.h"
#include "table/region_info.h"

typedef struct {
    const HfEntry *entry;
    HfVolume *memo;
} Slot;

struct HfPreviews {
    HfFolderWalk *walk;
    HfContext *context;
    const char *folder;
    const GArray *entries;
    unsigned planned;
    HfJobs *jobs;
    Slot slots[HF_MAX_IN_FLIGHT];
};

static bool is_plain_folder(const HfEntry *entry) {
    return S_ISDIR(entry->stat.mode) && !hf_name_is_hidden(entry->name);
}

static void preview_family(HfVolume *memo, const char *folder) {
    g_autoptr(GArray) entries = hf_volume_list(memo, folder, NULL);
    g_autoptr(GPtrArray) names = NULL;
    if (entries && hf_entries_find(entries, ".filelist"))
        hf_file_list_read(memo, folder, &names, NULL);
}

static void preview_region(void *data, size_t number) {
    const HfPreviews *previews = data;
    const Slot *slot = &previews->slots[number];
    if (!is_plain_folder(slot->entry))
        return;
    g_autofree char *folder = g_build_filename(previews->folder, slot->entry->name, NULL),
                    *info = g_build_filename(folder, HF_REGION_INFO, NULL);
    g_autoptr(GArray) entries = hf_volume_list(slot->memo, folder, NULL);
    G_GNUC_UNUSED g_autoptr(HfSource) source = entries ? slot->memo->open(slot->memo, info, NULL) : NULL;
    for (unsigned i = 0; entries && i < entries->len; i++) {
        g_autofree char *family = g_build_filename(folder, g_array_index(entries, HfEntry, i).name, NULL);
        if (is_plain_folder(&g_array_index(entries, HfEntry, i)))
            preview_family(slot->memo, family);
    }
}

HfPreviews *hf_previews_new(HfFolderWalk *walk, const GArray *entries) {
    HfContext *context = walk->table->store.context;
    if (!walk->table->store.is_remote)
        return NULL;
    HfPreviews *previews = g_new(HfPreviews, 1);
    *previews = (HfPreviews){
        walk, context, walk->table->path, entries,
        .jobs = hf_jobs_new(context->workers, HF_MAX_IN_FLIGHT, HF_MAX_IN_FLIGHT, preview_region, previews)};
    walk->listings = context->volume->list_all(context->volume, previews->folder,
                                               hf_budget_allowance(&context->budget, HF_FOR_REMOTE));
    return previews;
}

static void drop_memo(HfPreviews *previews, HfVolume *memo) {
    if (memo && memo != previews->context->volume)
        memo->free(memo);
}

void hf_previews_free(HfPreviews *previews) {
    hf_jobs_free(previews->jobs);
    for (size_t i = 0; i < HF_MAX_IN_FLIGHT; i++)
        drop_memo(previews, previews->slots[i].memo);
    drop_memo(previews, previews->walk->volume);
    previews->walk->volume = previews->context->volume;
    g_clear_pointer(&previews->walk->listings, g_hash_table_unref);
    g_free(previews);
}

void hf_previews_next(HfPreviews *previews) {
    if (!previews)
        return;
    while (previews->planned < previews->entries->len && hf_jobs_count(previews->jobs) < HF_MAX_IN_FLIGHT) {
        previews->slots[hf_jobs_free_slot(previews->jobs)] =
            (Slot){&g_array_index(previews->entries, HfEntry, previews->planned++),
                   hf_memo_volume_new(previews->context->volume, previews->walk->listings)};
        hf_jobs_submit(previews->jobs, 1);
    }
    drop_memo(previews, previews->walk->volume);
    Slot *slot = &previews->slots[hf_jobs_collect(previews->jobs)];
    previews->walk->volume = g_steal_pointer(&slot->memo);
}
