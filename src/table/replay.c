#include "table/replay.h"

#include "table/region_replay.h"
#include "table/roll_forward.h"

static bool is_live(const HfTable *table) {
    return table->kind != HF_SNAPSHOT && table->kind != HF_BULKLOAD &&
           (table->home.has_name || (table->kind == HF_TABLE && !table->home.is_archive));
}

/* archive/ has no descriptors, so a table with one there belongs to a root that is itself called archive. */
static char *find_log_root(const HfTableHome *home) {
    bool is_misread = home->is_archive && home->root && !home->is_old && !home->context->settings->root;
    return is_misread ? g_build_filename(home->root, "archive", NULL) : g_strdup(home->root);
}

static const GError *find_fault(const HfTable *table, const HfEdits *edits) {
    bool is_catalog = table->store.order != HF_ORDER_BYTES && !table->home.is_old;
    for (unsigned i = 0; i < edits->faults->len; i++) {
        const HfLogFault *fault = &g_array_index(edits->faults, HfLogFault, i);
        if (is_catalog ? fault->is_of_catalog : fault->is_of_tables)
            return fault->what;
    }
    return NULL;
}

static uint64_t size_of(const HfRegionEdits *edits) {
    uint64_t size = 0;
    for (unsigned i = 0; i < edits->families->len; i++)
        size += ((HfFamilyEdits *)edits->families->pdata[i])->size;
    return size;
}

/* A parent flushes as it closes, so this finds something only where a region was left out wrongly. */
static bool check_retired_region(HfTable *table, const HfRegion *region, const HfRegionEdits *logged,
                                 GError **error) {
    for (unsigned i = 0; logged && i < logged->families->len; i++) {
        const HfFamilyEdits *edits = logged->families->pdata[i];
        g_autoptr(GError) fault = NULL;
        int64_t flushed_id = 0;
        if (!hf_family_flushed_id(region, edits->name, &flushed_id, &fault) &&
            !hf_check_transient(fault, error))
            return false;
        if (fault || edits->last_id <= flushed_id ||
            (table->families && !g_hash_table_contains(table->families, edits->name)))
            continue;
        g_autofree char *path = hf_region_path(region);
        hf_remark(&table->remarks, HF_REMARK_FAULT, path,
                  "this region is left out, but the logs have edits for it that it never flushed");
        hf_remark_advise(&table->remarks, "open the region's folder by itself, which replays them");
        break;
    }
    return true;
}

/* Returns the edits of the regions that the table does not have. */
static GPtrArray *find_other_regions(const HfTable *table, const HfTableEdits *logged) {
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    const GPtrArray *lists[] = {table->regions, table->retired};
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++)
        for (unsigned i = 0; i < lists[list]->len; i++)
            g_hash_table_add(known, ((HfRegion *)lists[list]->pdata[i])->name);
    GPtrArray *others = g_ptr_array_new();
    g_autoptr(GList) regions = logged ? g_hash_table_get_values(logged->regions) : NULL;
    for (const GList *link = regions; link; link = link->next) {
        HfRegionEdits *edits = link->data;
        table->replay->size += size_of(edits);
        if (!g_hash_table_contains(known, edits->name) && (size_of(edits) || edits->lock))
            g_ptr_array_add(others, edits);
    }
    return others;
}

static bool account_for_other_regions(HfTable *table, const HfTableEdits *logged, GError **error) {
    HfReplay *replay = table->replay;
    g_autoptr(GPtrArray) others = find_other_regions(table, logged);
    if (table->kind == HF_SNAPSHOT) {
        replay->later_regions = g_steal_pointer(&others);
        return hf_roll_forward_prepare(table, replay->edits, logged, replay->later_regions, &replay->fault,
                                       error);
    }
    if (table->kind == HF_TABLE && others->len)
        hf_remark(&table->remarks, HF_REMARK_ROUTINE, table->path,
                  "the logged edits of regions that have no folder are left out, as HBase would leave them "
                  "(%u in all)",
                  others->len);
    for (unsigned i = 0; i < table->retired->len; i++) {
        const HfRegion *region = table->retired->pdata[i];
        if (!check_retired_region(table, region, hf_edits_of_region(logged, region->name), error))
            return false;
    }
    return true;
}

static bool attach_edits(HfTable *table, GError **error) {
    HfReplay *replay = table->replay;
    const HfEdits *edits = replay->edits;
    bool may_show = hf_table_home_may_show(&table->home, &edits->logs.access),
         is_admitted = hf_log_files_admit(&edits->logs, may_show, table->path, &table->remarks);
    g_autofree char *name = hf_table_name_text(&table->home.table);
    const HfTableEdits *logged = is_admitted ? hf_edits_of_table(edits, name) : NULL;
    if (is_admitted)
        hf_check(find_fault(table, edits), &replay->fault);
    if (!account_for_other_regions(table, logged, error))
        return false;
    if (replay->fault)
        hf_context_report(table->store.context, replay->fault);
    table->store.stat.size += replay->size;
    for (unsigned i = 0; i < table->regions->len; i++) {
        HfRegion *region = table->regions->pdata[i];
        HfEditSources sources = {table, region, hf_edits_of_region(logged, region->name),
                                 .later_regions = replay->later_regions, .until = replay->logs->until};
        region->replay = hf_region_replay_new(&sources, replay->fault);
    }
    return true;
}

bool hf_replay_start(HfTable *table, HfRootLogs *logs, bool is_as_it_stands, GError **error) {
    const HfTableHome *home = &table->home;
    const HfSettings *settings = home->context->settings;
    HfReplay *replay = table->replay = g_new0(HfReplay, 1);
    HfOptionalTime until = is_as_it_stands ? (HfOptionalTime){0} : settings->until;
    replay->own_logs = (HfRootLogs){
        home->context, find_log_root(home), home->is_old, home->access, hf_table_name_text(&home->table),
        .until = until};
    replay->logs = logs ? logs : &replay->own_logs;
    bool rolls_forward = table->kind == HF_SNAPSHOT && !is_as_it_stands &&
                         (hf_settings_log_folder(settings) || until.is_given);
    if (until.is_given && !rolls_forward && !is_live(table))
        hf_remark(
            &table->remarks, HF_REMARK_WARNING, table->path,
            "-o until has no effect, since this takes no edits from logs; the filter at= goes by timestamps");
    if (!hf_settings_replay(settings) || !(rolls_forward || is_live(table)))
        return true;
    replay->edits = hf_root_logs_edits(replay->logs, rolls_forward ? HF_ALL_LOGS : HF_LIVE_LOGS, error);
    return replay->edits && attach_edits(table, error);
}

void hf_replay_end(HfTable *table) {
    HfReplay *replay = table->replay;
    if (!replay)
        return;
    for (unsigned i = 0; i < table->regions->len; i++)
        g_clear_pointer(&((HfRegion *)table->regions->pdata[i])->replay, hf_region_replay_free);
    g_clear_pointer(&replay->later_regions, g_ptr_array_unref);
    g_clear_error(&replay->fault);
    hf_root_logs_clear(&replay->own_logs);
    g_free(replay);
}

static bool find_recovered_files(const HfRegion *region, HfLogFiles *found, GError **error) {
    for (unsigned i = 0; i < region->families->len; i++) {
        const HfFamily *family = region->families->pdata[i];
        g_autofree char *parent = hf_family_path(region, family),
                        *folder = g_build_filename(parent, HF_RECOVERED_FILES, NULL);
        if (family->has_recovered_files && !hf_log_files_add_all(found, folder, error))
            return false;
    }
    return hf_region_find_recovered(region, found, error);
}

bool hf_replay_find_logs(const HfTable *table, HfLogFiles *found, GError **error) {
    if (!table->replay->edits && !is_live(table)) {
        hf_log_files_init(found, table->store.context, table->home.access);
        return true;
    }
    if (!hf_root_logs_find(table->replay->logs, is_live(table) ? HF_LIVE_LOGS : HF_ALL_LOGS, found, error))
        return false;
    for (unsigned i = 0; i < table->regions->len; i++)
        if (!find_recovered_files(table->regions->pdata[i], found, error))
            return false;
    return true;
}

void hf_replay_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data) {
    for (unsigned i = 0; i < table->regions->len; i++)
        hf_region_replay_visit_remarks(((HfRegion *)table->regions->pdata[i])->replay, visit, data);
}
