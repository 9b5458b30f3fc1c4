#include "table/table_store.h"

#include "base/url.h"
#include "hudi/slices.h"
#include "hudi/store.h"
#include "table/arrange.h"
#include "table/folders.h"
#include "table/look_ahead.h"
#include "table/mob.h"
#include "table/region_replay.h"
#include "table/replay.h"
#include "table/snapshot.h"
#include "table/table_cursor.h"
#include "table/verify.h"

static HfFamilyRules store_rules(HfStore *store, HfSlice family) {
    const HfTable *table = (HfTable *)store;
    char name[UINT8_MAX + 1] = {0};
    if (family.size && family.size < sizeof name)
        memcpy(name, family.data, family.size);
    const HfFamilyDescriptor *descriptor =
        table->families ? g_hash_table_lookup(table->families, name) : NULL;
    return descriptor ? descriptor->rules : HF_NO_FAMILY_RULES;
}

typedef struct {
    const HfTable *table;
    const HfSelection *selection;
    HfPartVisitor *visit;
    void *data;
    HfRange range;
    HfLookAhead *ahead;
    const HfRegion *region;
} PartVisit;

static bool visit_part(const HfTableFile *entry, void *data, GError **error) {
    const PartVisit *visit = data;
    HfStorePart part = hf_store_file_part(entry->file);
    part.range = entry->range;
    part.has_mob_values = entry->family->descriptor && entry->family->descriptor->is_mob;
    return visit->visit(&part, visit->data, error);
}

static bool visit_replayed_part(const HfFamilyReplay *family, void *data, GError **error) {
    const PartVisit *visit = data;
    return visit->visit(&(HfStorePart){family->file, family->error, .range = visit->region->range},
                        visit->data, error);
}

static bool visit_region_parts(const HfRegion *region, void *data, GError **error) {
    PartVisit *visit = data;
    hf_look_ahead_reach_region(visit->ahead, region, visit->range);
    visit->region = region;
    return hf_region_visit(visit->table, region, visit->selection, visit_part, visit, error) &&
           hf_region_visit_replayed(region, visit->selection, visit_replayed_part, visit, error);
}

static bool store_visit_parts(HfStore *store, HfRange range, const HfSelection *selection,
                              HfPartVisitor *visit, void *data, GError **error) {
    g_autoptr(HfLookAhead) ahead = hf_look_ahead_new((HfTable *)store, selection, 1, false);
    PartVisit parts = {(HfTable *)store, selection, visit, data, range, ahead, NULL};
    return hf_table_visit_regions(parts.table, range, visit_region_parts, &parts, error);
}

static bool add_file_families(const HfTableFile *entry, void *names, GError **error) {
    return entry->file->store.class->list_families(&entry->file->store, names, error);
}

static bool store_list_families(HfStore *store, GHashTable *names, GError **error) {
    HfTable *table = (HfTable *)store;
    if (!table->families && !table->home.has_name && table->kind != HF_TABLE)
        return hf_table_visit(table, HF_WHOLE_RANGE, &HF_SELECT_ALL(HF_READ_POINTS), add_file_families, names,
                              error);
    for (unsigned r = 0; r < table->regions->len; r++) {
        const GPtrArray *families = ((HfRegion *)table->regions->pdata[r])->families;
        for (unsigned f = 0; f < families->len; f++)
            g_hash_table_add(names, g_strdup(((HfFamily *)families->pdata[f])->name));
    }
    g_autoptr(GList) listed = table->families ? g_hash_table_get_keys(table->families) : NULL;
    for (const GList *link = listed; link; link = link->next)
        g_hash_table_add(names, g_strdup(link->data));
    return true;
}

static void table_free(HfTable *table) {
    hf_budget_return(&table->store.context->budget, HF_FOR_FILES, table->charge);
    hf_replay_end(table);
    g_clear_pointer(&table->mob_region, hf_region_free);
    hf_buffer_clear(&table->schema);
    hf_buffer_clear(&table->region_schema);
    g_hash_table_unref(table->mob_files);
    pthread_mutex_destroy(&table->mob_lock);
    hf_remarks_clear(&table->remarks);
    g_array_unref(table->spans);
    g_ptr_array_unref(table->retired);
    g_ptr_array_unref(table->regions);
    g_clear_pointer(&table->families, g_hash_table_unref);
    hf_table_home_clear(&table->home);
    g_free(table->path);
    g_free(table);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfTable, table_free)

static void store_free(HfStore *store) {
    table_free((HfTable *)store);
}

static void span_clear(void *data) {
    HfSpan *span = data;
    g_ptr_array_unref(span->regions);
    g_clear_error(&span->error);
}

static HfTable *table_new(HfContext *context, const char *path, HfStat stat) {
    static const HfStoreClass class = {.cursor = hf_table_cursor,
                                       .rules = store_rules,
                                       .list_families = store_list_families,
                                       .resolve = hf_table_resolve_mob,
                                       .visit_parts = store_visit_parts,
                                       .verify = hf_table_verify,
                                       .free = store_free};
    HfTable *table = g_new(HfTable, 1);
    stat.size = 0;
    *table = (HfTable){
        .store = {.class = &class, .context = context, .stat = stat, .is_remote = hf_is_url(path)},
        .path = g_strdup(path),
        .regions = g_ptr_array_new_with_free_func((GDestroyNotify)hf_region_free),
        .retired = g_ptr_array_new_with_free_func((GDestroyNotify)hf_region_free),
        .spans = g_array_new(FALSE, FALSE, sizeof(HfSpan)),
        .remarks = {context},
        .mob_files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)hf_store_free),
    };
    g_array_set_clear_func(table->spans, span_clear);
    pthread_mutex_init(&table->mob_lock, NULL);
    return table;
}

/* Ends the visit at the first file with cells. */
static bool adopt_order(const HfTableFile *entry, void *table, G_GNUC_UNUSED GError **error) {
    if (entry->file->has_cells)
        ((HfTable *)table)->store.order = entry->file->store.order;
    return !entry->file->has_cells;
}

static bool find_order(HfTable *table, GError **error) {
    if (table->home.has_name) {
        table->store.order = hf_table_name_order(&table->home.table);
        return true;
    }
    g_autoptr(GError) fault = NULL;
    for (unsigned i = 0; i < table->regions->len; i++)
        if (!hf_region_visit(table, table->regions->pdata[i], &HF_SELECT_ALL(HF_READ_POINTS), adopt_order,
                             table, &fault))
            break;
    return hf_check(fault, error) && (table->store.order != HF_ORDER_UNKNOWN ||
                                      hf_fail(error, HF_ERROR_UNSUPPORTED,
                                              "the files' comparator is unknown, so they cannot be merged"));
}

static void report_faults(const HfTable *table) {
    for (unsigned i = 0; hf_table_span(table, i); i++)
        if (hf_table_span(table, i)->error)
            hf_context_report(table->store.context, hf_table_span(table, i)->error);
    for (unsigned i = 0; i < table->regions->len; i++)
        if (((HfRegion *)table->regions->pdata[i])->error)
            hf_context_report(table->store.context, ((HfRegion *)table->regions->pdata[i])->error);
}

/* A part of a table has one region, and no holes beside it. */
static bool arrange(HfTable *table, GError **error) {
    if (table->kind == HF_TABLE || table->kind == HF_SNAPSHOT)
        return hf_table_arrange_regions(table, error);
    HfSpan span = {.range = ((HfRegion *)table->regions->pdata[0])->range, .regions = g_ptr_array_new()};
    g_ptr_array_add(span.regions, table->regions->pdata[0]);
    g_array_append_val(table->spans, span);
    return true;
}

static void charge_for_regions(HfTable *table, const GPtrArray *regions) {
    for (unsigned i = 0; i < regions->len; i++) {
        size_t size = hf_region_memory_size(regions->pdata[i]);
        hf_budget_take(&table->store.context->budget, HF_FOR_FILES, size);
        table->charge += size;
    }
}

static GArray *list_folder(HfVolume *volume, const char *path, HfStat *stat, GError **error) {
    if (!volume->stat(volume, path, stat, error))
        return NULL;
    if (S_ISDIR(stat->mode))
        return hf_volume_list(volume, path, error);
    hf_error_set(
        error, HF_ERROR_INVALID,
        "-o table needs a folder: a root's, a table's, a region's, a family's, a snapshot's or a bulk "
        "load's");
    hf_error_locate(error, path, HF_NO_OFFSET);
    return NULL;
}

static bool list_table(HfTable *table, const GArray *entries, const char *root, GError **error) {
    HfVolume *volume = table->store.context->volume;
    table->kind = hf_table_kind_of(entries);
    if (!table->kind && hf_folder_is_root(volume, table->path, entries))
        return hf_fail(error, HF_ERROR_NOT_HFILE, HF_ROOT_IS_NO_TABLE);
    if (!(table->kind == HF_SNAPSHOT ? hf_table_read_snapshot : hf_table_read_folders)(table, entries, error))
        return false;
    if (root) {
        g_free(table->home.root);
        table->home.root = g_strdup(root);
    }
    table->home.access = table->store.stat;
    return true;
}

static bool complete_table(HfTable *table, const HfTableOptions *options, GError **error) {
    if (!find_order(table, error) || !arrange(table, error) ||
        !hf_replay_start(table, options->logs, options->is_as_it_stands, error))
        return false;
    report_faults(table);
    charge_for_regions(table, table->regions);
    charge_for_regions(table, table->retired);
    return true;
}

/* With no `options`, it is a survey. */
static HfStore *read_table(HfContext *context, const char *path, const char *root,
                           const HfTableOptions *options, GError **error) {
    HfStat stat;
    g_autoptr(GArray) entries = list_folder(context->volume, path, &stat, error);
    if (!entries)
        return NULL;
    if (options && options->may_be_hudi && hf_is_hudi_partition(entries))
        return hf_hudi_store_open(context, path, stat, entries, error);
    g_autoptr(HfTable) table = table_new(context, path, stat);
    table->remarks.is_quiet = !options;
    if (list_table(table, entries, root, error) && (!options || complete_table(table, options, error)))
        return (HfStore *)g_steal_pointer(&table);
    hf_error_locate(error, path, HF_NO_OFFSET);
    return NULL;
}

HfStore *hf_table_open(HfContext *context, const char *path, const HfTableOptions *options, GError **error) {
    return read_table(context, path, options->root, options, error);
}

HfStore *hf_table_survey(HfContext *context, const char *path, const char *root, GError **error) {
    return read_table(context, path, root, NULL, error);
}

HfTable *hf_store_as_table(HfStore *store) {
    return store->class->cursor == hf_table_cursor ? (HfTable *)store : NULL;
}
