#include "table/family_replay.h"

#include "store/file_store.h"
#include "table/live_files.h"
#include "write/read_back.h"
#include "write/scratch_file.h"

typedef struct {
    HfFamilyReplay *replay;
    const HfEditSources *sources;
    HfScratchFile *file;
    int64_t flushed_id;
    int64_t file_id; /* of the recovered HFile that is being read */
    uint64_t strays;
} Run;

HfFamilyReplay *hf_family_replay_new(const HfEditSources *sources, const char *name) {
    HfFamilyReplay *replay = g_new(HfFamilyReplay, 1);
    *replay = (HfFamilyReplay){sources, g_strdup(name), .remarks = {sources->table->store.context}};
    return replay;
}

void hf_family_replay_free(HfFamilyReplay *replay) {
    g_clear_pointer(&replay->file, hf_store_free);
    g_clear_error(&replay->error);
    hf_remarks_clear(&replay->remarks);
    g_free(replay->name);
    g_free(replay);
}

bool hf_family_flushed_id(const HfRegion *region, const char *name, int64_t *id, GError **error) {
    HfFamily *family = hf_region_find_family(region, name);
    g_autoptr(HfLiveFiles) live = family ? hf_live_files_pin(region, family, error) : NULL;
    *id = HF_NO_ID;
    for (unsigned i = 0; live && i < live->files->len; i++) {
        const HfStoreFile *file = live->files->pdata[i];
        if (!hf_check(file->error, error))
            return false;
        *id = MAX(*id, file->sequence_id);
    }
    return live || !family;
}

static bool has_rows_in_region(const Run *run, HfSlice first, HfSlice last) {
    HfKey from = hf_key_before_row(first), until = hf_key_after_row(last);
    HfOrder order = run->sources->table->store.order;
    return !hf_range_is_empty(order,
                              hf_range_narrow(order, run->sources->region->range, (HfRange){&from, &until}));
}

static bool take_if_in_region(void *data, const HfCell *cell, GError **error) {
    Run *run = data;
    return !has_rows_in_region(run, cell->key.row, cell->key.row) ||
           hf_scratch_file_add(run->file, cell, error);
}

/* An earlier edit would bring back rows whose markers have been compacted away. */
static bool take_if_unflushed(void *data, const HfCell *cell, GError **error) {
    Run *run = data;
    if (cell->sequence_id <= run->flushed_id)
        return true;
    bool is_stray = !has_rows_in_region(run, cell->key.row, cell->key.row);
    run->strays += is_stray;
    return is_stray || hf_scratch_file_add(run->file, cell, error);
}

static bool take_own_edits(Run *run, const HfRegionEdits *region, GError **error) {
    const HfFamilyEdits *edits = hf_edits_of_family(region, run->replay->name);
    if (region && region->last_locked_id > run->flushed_id) {
        g_propagate_error(error, hf_error_extend(region->lock, HF_OFFER_NO_LOGS));
        return false;
    }
    return !edits || edits->last_id <= run->flushed_id ||
           hf_family_edits_visit(edits, take_if_unflushed, run, error);
}

static bool take_later_edits(Run *run, GError **error) {
    const GPtrArray *regions = run->sources->later_regions;
    for (unsigned i = 0; regions && i < regions->len; i++) {
        const HfFamilyEdits *edits = hf_edits_of_family(regions->pdata[i], run->replay->name);
        if (edits &&
            has_rows_in_region(run, hf_buffer_slice(&edits->least_row),
                               hf_buffer_slice(&edits->greatest_row)) &&
            !hf_family_edits_visit(edits, take_if_in_region, run, error))
            return false;
    }
    return true;
}

/* HBase adopts such a file whole, so it is not compared with the store files. It keeps no time of writing. */
static bool take_recovered_cell(void *data, const HfCell *cell, GError **error) {
    Run *run = data;
    HfOptionalTime until = run->sources->until;
    HfCell numbered = *cell;
    numbered.sequence_id = cell->sequence_id ? cell->sequence_id : run->file_id;
    return (until.is_given && cell->key.timestamp > until.milliseconds) ||
           take_if_in_region(run, &numbered, error);
}

static bool take_recovered_file(Run *run, const char *path, GError **error) {
    HfContext *context = run->replay->remarks.context;
    g_autoptr(GError) refusal = NULL;
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, &refusal);
    if (!source && !hf_error_is_transient(refusal))
        hf_log_files_warn(&run->replay->remarks, refusal);
    if (!source || !source->stat.size)
        return hf_check_transient(refusal, error);
    g_autoptr(HfStore) store = hf_file_store_open(context, source, error);
    g_autoptr(HfPinnedFile) file = store ? hf_file_pin(hf_store_as_file(store), error) : NULL;
    if (!file)
        return false;
    run->file_id = hf_file_info_number(file->info, HF_INFO_SEQUENCE_ID, 0);
    g_autoptr(HfCursor) cursor = hf_store_cursor(store, HF_READ_BULK);
    return hf_drain_cursor(cursor, take_recovered_cell, run, error);
}

static bool take_recovered_files(Run *run, GError **error) {
    const HfRegion *region = run->sources->region;
    const HfFamily *family = hf_region_find_family(region, run->replay->name);
    if (!family || !family->has_recovered_files)
        return true;
    HfRemarks *remarks = &run->replay->remarks;
    g_autofree char *parent = hf_family_path(region, family),
                    *folder = g_build_filename(parent, HF_RECOVERED_FILES, NULL);
    g_auto(HfLogFiles) found;
    hf_log_files_init(&found, remarks->context, region->home->access);
    if (!hf_log_files_add_all(&found, folder, error))
        return false;
    if (!hf_log_files_admit(&found, hf_table_home_may_show(region->home, &found.access), folder, remarks))
        return true;
    if (run->sources->until.is_given && found.files->len)
        hf_remark(remarks, HF_REMARK_WARNING, folder,
                  "these files keep no time of writing, so -o until goes by their cells' timestamps");
    for (unsigned i = 0; i < found.files->len; i++) {
        g_autoptr(GError) fault = NULL;
        if (!take_recovered_file(run, g_array_index(found.files, HfEntry, i).name, &fault)) {
            g_propagate_error(error, hf_error_extend(fault, HF_OFFER_NO_LOGS));
            return false;
        }
    }
    return true;
}

static bool is_newer_than_until(const HfTableFile *entry, void *data, GError **error) {
    Run *run = data;
    g_autoptr(HfPinnedFile) file = hf_file_pin(hf_store_as_file(entry->file->whole), error);
    int64_t oldest = 0, newest = 0;
    return file &&
           !(entry->file->has_cells &&
             hf_time_range_parse(hf_file_info_get(file->info, HF_INFO_TIME_RANGE), &oldest, &newest) &&
             newest > run->sources->until.milliseconds);
}

/* What has been flushed cannot be left out, and the user must not take the result for the table at that time.
 */
static bool warn_if_flushed_late(Run *run, const char *path, GError **error) {
    const HfEditSources *sources = run->sources;
    const HfFamilyEdits *edits = hf_edits_of_family(sources->logged, run->replay->name);
    HfFamily *family = hf_region_find_family(sources->region, run->replay->name);
    g_autoptr(GError) fault = NULL;
    if (!sources->until.is_given || !family || sources->table->kind == HF_SNAPSHOT)
        return true;
    if ((edits && edits->first_late_id <= run->flushed_id) ||
        (!hf_family_visit(sources->table, sources->region, family, &HF_SELECT_ALL(HF_READ_POINTS),
                          is_newer_than_until, run, &fault) &&
         !fault))
        hf_remark(&run->replay->remarks, HF_REMARK_WARNING, path,
                  "the store files have cells from after -o until, which stay; start from a snapshot, or use "
                  "the filter at=");
    return hf_check(fault, error);
}

static bool gather_and_sort(Run *run, GError **error) {
    HfFamilyReplay *replay = run->replay;
    const HfEditSources *sources = run->sources;
    g_autofree char *region = hf_region_path(sources->region),
                    *path = g_build_filename(region, replay->name, NULL);
    if (!hf_family_flushed_id(sources->region, replay->name, &run->flushed_id, error) ||
        !warn_if_flushed_late(run, path, error) || !take_own_edits(run, sources->logged, error) ||
        !take_own_edits(run, sources->recovered, error) || !take_later_edits(run, error) ||
        !take_recovered_files(run, error))
        return false;
    if (run->strays) {
        hf_remark(&replay->remarks, HF_REMARK_FAULT, path,
                  "the logs have %" PRIu64 " cells for this family outside its region, which are left out",
                  run->strays);
        hf_remark_advise(&replay->remarks, "look at them with `hfile scan LOG --region NAME`");
    }
    return hf_scratch_file_finish(run->file, &replay->file, &replay->cell_count, error);
}

static bool run_or_keep_fault(void *data, GError **error) {
    HfFamilyReplay *replay = data;
    const HfStore *table = &replay->sources->table->store;
    g_autoptr(HfScratchFile) file = hf_scratch_file_new(table->context, table->order);
    g_autoptr(GError) fault = NULL;
    hf_remarks_clear(&replay->remarks);
    if (gather_and_sort(&(Run){replay, replay->sources, .file = file}, &fault))
        return true;
    if (!hf_error_is_lasting(fault))
        return hf_check(fault, error);
    if (hf_error_is(fault, HF_ERROR_NOT_HFILE))
        fault->code = HF_ERROR_DAMAGED;
    replay->error = g_steal_pointer(&fault);
    return true;
}

bool hf_family_replay_run(HfFamilyReplay *replay, GError **error) {
    return hf_once_run(&replay->once, run_or_keep_fault, replay, error);
}
