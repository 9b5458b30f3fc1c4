#include "table/table.h"

#include "base/url.h"

const char *hf_table_kind_name(HfTableKind kind) {
    static const char *const names[] = {"folder", "table", "snapshot", "region", "bulkload", "family"};
    return names[kind];
}

HfTableKind hf_table_kind_of(const GArray *entries) {
    if (hf_entries_find(entries, ".snapshotinfo") || hf_entries_find(entries, "data.manifest"))
        return HF_SNAPSHOT;
    if (hf_entries_find(entries, ".tabledesc"))
        return HF_TABLE;
    return hf_entries_find(entries, ".regioninfo") ? HF_REGION : HF_NO_TABLE;
}

bool hf_table_visit(HfTable *table, HfRange range, HfStoreFileVisitor *visit, void *data, GError **error) {
    for (unsigned r = 0; r < table->regions->len; r++) {
        HfRegion *region = table->regions->pdata[r];
        if (hf_range_is_empty(table->store.order, hf_range_narrow(table->store.order, range, region->range)))
            continue;
        for (unsigned f = 0; f < region->families->len; f++) {
            const GPtrArray *files = hf_family_files(region->families->pdata[f], error);
            if (!files)
                return false;
            for (unsigned i = 0; i < files->len; i++)
                if (!visit(region, files->pdata[i], data))
                    return true;
        }
    }
    return true;
}

static void visit_remarks(const HfRemarks *remarks, HfRemarkVisitor *visit, void *data) {
    for (unsigned i = 0; hf_remark_at(remarks, i); i++)
        visit(hf_remark_at(remarks, i), data);
}

void hf_table_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data) {
    visit_remarks(&table->remarks, visit, data);
    for (unsigned r = 0; r < table->regions->len; r++) {
        const GPtrArray *families = ((HfRegion *)table->regions->pdata[r])->families;
        for (unsigned f = 0; f < families->len; f++) {
            const HfFamily *family = families->pdata[f];
            if (family->once.is_done)
                visit_remarks(&family->remarks, visit, data);
        }
    }
}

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
    HfTable *table;
    HfPartVisitor *visit;
    void *data;
    GError *fault;
} PartVisit;

static bool visit_part(HfRegion *region, HfStoreFile *file, void *data) {
    PartVisit *visit = data;
    HfStorePart part = hf_store_file_part(file);
    part.range = hf_table_file_range(visit->table, region, file);
    const HfFamilyDescriptor *descriptor =
        visit->table->families ? g_hash_table_lookup(visit->table->families, file->family) : NULL;
    part.has_mob_values = descriptor && descriptor->is_mob;
    return visit->visit(&part, visit->data, &visit->fault);
}

static bool store_visit_parts(HfStore *store, HfRange range, HfPartVisitor *visitor, void *data,
                              GError **error) {
    PartVisit visit = {(HfTable *)store, visitor, data, NULL};
    bool ok = hf_table_visit(visit.table, range, visit_part, &visit, error) && hf_check(visit.fault, error);
    g_clear_error(&visit.fault);
    return ok;
}

static bool take_as_model(G_GNUC_UNUSED HfRegion *region, HfStoreFile *file, void *model) {
    *(HfFile **)model = file->file && file->file->root.count ? file->file : NULL;
    return !*(HfFile **)model;
}

static bool store_model(HfStore *store, HfFile **file, GError **error) {
    return hf_table_visit((HfTable *)store, HF_WHOLE_RANGE, take_as_model, (void *)file, error);
}

/* Outside a table, a folder's name need not be its files' family. */
static bool add_file_families(G_GNUC_UNUSED HfRegion *region, HfStoreFile *file, void *names) {
    HfStore *store = file->file ? &file->file->store : &file->store;
    return store->class->list_families(store, names, NULL);
}

static bool store_list_families(HfStore *store, GHashTable *names, GError **error) {
    HfTable *table = (HfTable *)store;
    if (!table->families && !table->has_name && table->kind != HF_TABLE)
        return hf_table_visit(table, HF_WHOLE_RANGE, add_file_families, names, error);
    for (unsigned r = 0; r < table->regions->len; r++) {
        const GPtrArray *families = ((HfRegion *)table->regions->pdata[r])->families;
        for (unsigned f = 0; f < families->len; f++)
            g_hash_table_add(names, g_strdup(((HfFamily *)families->pdata[f])->name));
    }
    g_autoptr(GList) listed = table->families ? g_hash_table_get_keys(table->families) : NULL;
    for (const GList *name = listed; name; name = name->next)
        g_hash_table_add(names, g_strdup(name->data));
    return true;
}

static void table_free(HfTable *table) {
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
                                       .model = store_model,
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
        .mob_files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)hf_file_free),
    };
    g_array_set_clear_func(table->spans, span_clear);
    pthread_mutex_init(&table->mob_lock, NULL);
    return table;
}

static bool find_order(HfTable *table, GError **error) {
    HfFile *model = NULL;
    const HfTableName *name = &table->home.table;
    if (table->has_name)
        table->store.order = g_str_equal(name->space, "hbase") && g_str_equal(name->name, "meta")
                                 ? HF_ORDER_META
                                 : HF_ORDER_BYTES;
    else if (!store_model(&table->store, &model, error))
        return false;
    else if (model)
        table->store.order = model->store.order;
    return table->store.order != HF_ORDER_UNKNOWN ||
           hf_fail(error, HF_ERROR_UNSUPPORTED, "the files' comparator is unknown, so they cannot be merged");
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

static bool read_table(HfTable *table, GError **error) {
    g_autoptr(GArray) entries = hf_volume_list(table->store.context->volume, table->path, error);
    if (!entries)
        return false;
    table->kind = hf_table_kind_of(entries);
    if (!(table->kind == HF_SNAPSHOT ? hf_table_read_snapshot(table, error)
                                     : hf_table_read_folders(table, entries, error)))
        return false;
    table->home.access = table->store.stat;
    if (!find_order(table, error) || !arrange(table, error))
        return false;
    report_faults(table);
    return true;
}

HfTable *hf_table_open(HfContext *context, const char *path, GError **error) {
    HfStat stat;
    if (!context->volume->stat(context->volume, path, &stat, error))
        return NULL;
    g_autoptr(HfTable) table = table_new(context, path, stat);
    if (S_ISDIR(stat.mode) ? read_table(table, error)
                           : hf_invalid(error, "-o table needs a folder: a table's, a region's, a family's, "
                                               "a snapshot's or a bulk load's"))
        return g_steal_pointer(&table);
    hf_error_locate(error, path, HF_NO_OFFSET);
    return NULL;
}
