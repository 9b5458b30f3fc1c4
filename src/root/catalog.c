#include "root/catalog.h"

#include "format/protobuf.h"
#include "query/scan.h"
#include "table/region_info.h"

struct HfCatalog {
    HfTable *meta;
    HfFindings *findings;
    GTree *regions; /* from a folder's name to its RegionInfo, until that folder has been seen */
};

static void info_free(void *info) {
    hf_message_clear(&info);
}

static int compare_names(const void *a, const void *b, G_GNUC_UNUSED void *unused) {
    return strcmp(a, b);
}

void hf_catalog_free(HfCatalog *catalog) {
    g_tree_unref(catalog->regions);
    g_free(catalog);
}

static void report(HfCatalog *catalog, const char *path, const char *text, HfRange range,
                   const char *advice) {
    g_autoptr(GError) fault = g_error_new_literal(HF_ERROR, HF_ERROR_DAMAGED, text);
    g_autofree char *rows = hf_describe_rows(range);
    hf_error_locate(&fault, path, HF_NO_OFFSET);
    catalog->findings->advice = advice;
    hf_findings_add(catalog->findings, fault, 0, rows);
}

static bool add_region(void *data, const HfCell *cell, G_GNUC_UNUSED GError **error) {
    HfCatalog *catalog = data;
    Hf__Pb__RegionInfo *info = hf_region_info_parse_cell(cell->value);
    HfBounds bounds;
    if (info)
        g_tree_replace(catalog->regions, hf_region_info_folder_name(info), info);
    else
        report(catalog, catalog->meta->path, "a row's info:regioninfo is malformed",
               hf_row_range(&bounds, cell->key.row),
               "delete the row, and add the region with HBCK2's addFsRegionsMissingInMeta");
    return true;
}

HfCatalog *hf_catalog_read(HfTable *meta, HfFindings *findings, GError **error) {
    g_autoptr(HfCatalog) catalog = g_new(HfCatalog, 1);
    *catalog = (HfCatalog){meta, findings, g_tree_new_full(compare_names, NULL, g_free, info_free)};
    g_auto(HfFilters) filters = {0};
    hf_filters_add(&filters, hf_slice_of("column=info:regioninfo"), NULL);
    HfQuery query = {&meta->store, &filters, HF_CELLS_NEWEST, HF_READ_BULK, false};
    return hf_scan_all(&query, add_region, catalog, error) ? g_steal_pointer(&catalog) : NULL;
}

static void compare_region(HfCatalog *catalog, const HfRegion *region) {
    const Hf__Pb__RegionInfo *info = g_tree_lookup(catalog->regions, region->name);
    g_autofree char *path = hf_region_path(region);
    bool is_live = !region->why_left_out;
    if (is_live && !info && !region->is_loose)
        report(catalog, path, "hbase:meta does not list this region, so HBase would not serve it",
               region->range,
               "add it with HBCK2's addFsRegionsMissingInMeta, or move the folder away if it is a leftover");
    else if (is_live && info && info->split)
        report(catalog, path,
               "hbase:meta says that this region was split, but its daughters do not carry it on",
               region->range, "look for the daughters in archive/ or in a backup");
    else if (!is_live && info && !info->split)
        report(
            catalog, path, "hbase:meta lists this region as live, but its folder is left out of the table",
            region->range,
            "start HBase, which ends a split or merge that was under way, or compare the regions one by one");
    g_tree_remove(catalog->regions, region->name);
}

void hf_catalog_compare(HfCatalog *catalog, const HfTable *table) {
    const GPtrArray *lists[] = {table->regions, table->retired};
    for (size_t list = 0; list < G_N_ELEMENTS(lists) && table->store.order == HF_ORDER_BYTES; list++)
        for (unsigned i = 0; i < lists[list]->len; i++)
            compare_region(catalog, lists[list]->pdata[i]);
}

typedef struct {
    HfCatalog *catalog;
    const char *tables_folder;
    GHashTable *unread;
} Search;

/* The path is only shown, and never opened. A split parent's folder goes before its row does. */
static gboolean report_if_missing(void *name, void *value, void *data) {
    const Search *search = data;
    const Hf__Pb__RegionInfo *info = value;
    g_auto(HfTableName) table = {0};
    hf_table_name_set(&table, hf_slice_of_field(info->table->space), hf_slice_of_field(info->table->name));
    g_autofree char *space = g_build_filename(search->tables_folder,
                                              search->catalog->meta->home.is_old ? NULL : table.space, NULL);
    g_autofree char *folder = g_build_filename(space, table.name, NULL),
                    *path = g_build_filename(folder, name, NULL);
    HfBounds bounds;
    if (!info->split && !info->replica && !g_hash_table_contains(search->unread, space) &&
        !g_hash_table_contains(search->unread, folder))
        report(search->catalog, path, "hbase:meta lists this region, but it has no folder",
               hf_rows_range(&bounds, hf_slice_of_field(info->start), hf_slice_of_field(info->end)),
               "look for it in archive/ or in a backup, or drop its row with HBCK2's extraRegionsInMeta");
    return FALSE;
}

void hf_catalog_report_missing(HfCatalog *catalog, const char *tables_folder, GHashTable *unread) {
    g_tree_foreach(catalog->regions, report_if_missing, &(Search){catalog, tables_folder, unread});
}
