#include "table/region_replay.h"

#include "base/text.h"
#include "base/url.h"
#include "wal/gather.h"

struct HfRegionReplay {
    HfEditSources sources;
    const GError *fault;

    HfOnce prepared;
    HfEdits *recovered;  /* NULL if there are none */
    GPtrArray *families; /* of HfFamilyReplay; likewise */
    HfRemarks remarks;
};

HfRegionReplay *hf_region_replay_new(const HfEditSources *sources, const GError *fault) {
    HfRegionReplay *replay = g_new(HfRegionReplay, 1);
    *replay = (HfRegionReplay){*sources, fault, .remarks = {sources->table->store.context}};
    return replay;
}

void hf_region_replay_free(HfRegionReplay *replay) {
    g_clear_pointer(&replay->families, g_ptr_array_unref);
    g_clear_pointer(&replay->recovered, hf_edits_free);
    hf_remarks_clear(&replay->remarks);
    g_free(replay);
}

bool hf_region_find_recovered(const HfRegion *region, HfLogFiles *found, GError **error) {
    const HfTableName *table = &region->home->table;
    const char *logs = hf_settings_log_folder(region->home->context->settings);
    g_autofree char *own = hf_region_path(region),
                    *apart =
                        logs && hf_file_address_is_harmless((HfFileAddress){table, region->name, "*", "*"})
                            ? g_build_filename(logs, "data", table->space, table->name, region->name, NULL)
                            : NULL;
    return (!region->has_recovered_edits || hf_log_files_add_recovered(found, own, error)) &&
           (!apart || (region->has_recovered_edits && hf_path_is_same(own, apart)) ||
            hf_log_files_add_recovered(found, apart, error));
}

static bool read_recovered(HfRegionReplay *replay, GError **error) {
    const HfRegion *region = replay->sources.region;
    const HfTableHome *home = region->home;
    g_autofree char *table = hf_table_name_text(&home->table), *path = hf_region_path(region);
    g_autoptr(HfEdits) edits = hf_edits_new(home->context, home->access, NULL, replay->sources.until);
    if (!hf_region_find_recovered(region, &edits->logs, error) || !hf_edits_gather(edits, error))
        return false;
    bool may_show = hf_table_home_may_show(home, &edits->logs.access);
    if (!hf_log_files_admit(&edits->logs, may_show, path, &replay->remarks) || !edits->logs.files->len)
        return true;
    replay->sources.recovered = hf_edits_of_region(hf_edits_of_table(edits, table), region->name);
    if (edits->store_count && !replay->sources.recovered)
        hf_remark(&replay->remarks, HF_REMARK_WARNING, path,
                  "its " HF_RECOVERED_EDITS
                  " are another region's, and are left out, as HBase would leave them");
    if (edits->faults->len)
        replay->fault = g_array_index(edits->faults, HfLogFault, 0).what;
    replay->recovered = g_steal_pointer(&edits);
    return true;
}

static void add_logged_names(GTree *names, const HfRegionEdits *edits) {
    for (unsigned i = 0; edits && i < edits->families->len; i++)
        g_tree_insert(names, ((HfFamilyEdits *)edits->families->pdata[i])->name, NULL);
}

static void add_listed_name(void *name, G_GNUC_UNUSED void *descriptor, void *names) {
    g_tree_insert(names, name, NULL);
}

/* Cells that cannot be decrypted may be of any family. */
static GTree *list_families(const HfEditSources *sources) {
    GTree *names = g_tree_new((GCompareFunc)strcmp);
    bool is_locked =
        (sources->logged && sources->logged->lock) || (sources->recovered && sources->recovered->lock);
    add_logged_names(names, sources->logged);
    add_logged_names(names, sources->recovered);
    for (unsigned i = 0; sources->later_regions && i < sources->later_regions->len; i++)
        add_logged_names(names, sources->later_regions->pdata[i]);
    if (is_locked && sources->table->families)
        g_hash_table_foreach(sources->table->families, add_listed_name, names);
    for (unsigned i = 0; i < sources->region->families->len; i++) {
        const HfFamily *family = sources->region->families->pdata[i];
        if (is_locked || family->has_recovered_files || sources->until.is_given)
            g_tree_insert(names, family->name, NULL);
    }
    return names;
}

static gboolean add_family(void *name, G_GNUC_UNUSED void *unused, void *data) {
    HfRegionReplay *replay = data;
    const HfTable *table = replay->sources.table;
    bool has_folder = hf_region_find_family(replay->sources.region, name);
    if (table->kind == HF_FAMILY && !has_folder)
        return FALSE;
    if (table->families && !table->has_stale_schema && !g_hash_table_contains(table->families, name)) {
        g_autofree char *path = hf_region_path(replay->sources.region), *shown = hf_escape(hf_slice_of(name));
        hf_remark(&replay->remarks, table->kind == HF_SNAPSHOT ? HF_REMARK_WARNING : HF_REMARK_ROUTINE, path,
                  "the logged edits of family %s are left out: the table's descriptor has no such family",
                  shown);
        return FALSE;
    }
    if (!replay->families)
        replay->families = g_ptr_array_new_with_free_func((GDestroyNotify)hf_family_replay_free);
    g_ptr_array_add(replay->families, hf_family_replay_new(&replay->sources, name));
    return FALSE;
}

static bool prepare(void *data, GError **error) {
    HfRegionReplay *replay = data;
    if (!read_recovered(replay, error))
        return false;
    g_autoptr(GTree) names = list_families(&replay->sources);
    g_tree_foreach(names, add_family, replay);
    return true;
}

bool hf_region_replay_prepare(const HfRegion *region, const HfSelection *selection, GError **error) {
    HfRegionReplay *replay = region->replay;
    return !replay || selection->origin == HF_FROM_STORE_FILES ||
           (hf_once_run(&replay->prepared, prepare, replay, error) && hf_check(replay->fault, error));
}

bool hf_region_visit_replayed(const HfRegion *region, const HfSelection *selection, HfReplayVisitor *visit,
                              void *data, GError **error) {
    HfRegionReplay *replay = region->replay;
    if (!replay || selection->origin == HF_FROM_STORE_FILES)
        return true;
    if (!hf_region_replay_prepare(region, selection, error))
        return false;
    for (unsigned i = 0; replay->families && i < replay->families->len; i++) {
        HfFamilyReplay *family = replay->families->pdata[i];
        if (hf_selection_has_family(selection, family->name) &&
            (!hf_family_replay_run(family, error) ||
             ((family->file || family->error) && !visit(family, data, error))))
            return false;
    }
    return true;
}

void hf_region_replay_visit_remarks(const HfRegionReplay *replay, HfRemarkVisitor *visit, void *data) {
    if (!replay || !replay->prepared.is_done)
        return;
    hf_remarks_visit(&replay->remarks, visit, data);
    for (unsigned i = 0; replay->families && i < replay->families->len; i++) {
        const HfFamilyReplay *family = replay->families->pdata[i];
        if (family->once.is_done)
            hf_remarks_visit(&family->remarks, visit, data);
    }
}
