#include "table/table.h"

#include "table/live_files.h"

const char *hf_table_kind_name(HfTableKind kind) {
    static const char *const names[] = {"folder", "table", "snapshot", "region", "bulkload", "family"};
    return names[kind];
}

HfTableKind hf_table_kind_of(const GArray *entries) {
    if (hf_entries_find(entries, ".snapshotinfo") || hf_entries_find(entries, "data.manifest"))
        return HF_SNAPSHOT;
    if (hf_entries_find(entries, ".tabledesc"))
        return HF_TABLE;
    for (unsigned i = 0; i < entries->len; i++)
        if (g_str_has_prefix(g_array_index(entries, HfEntry, i).name, HF_TABLE_INFO))
            return HF_TABLE;
    return hf_entries_find(entries, ".regioninfo") ? HF_REGION : HF_NO_TABLE;
}

/* A family may be called data too, but it holds files where a root's data/ holds namespaces. */
static bool holds_namespaces(HfVolume *volume, const char *root) {
    g_autofree char *folder = g_build_filename(root, "data", NULL);
    g_autoptr(GArray) entries = hf_volume_list(volume, folder, NULL);
    unsigned count = 0;
    for (unsigned i = 0; entries && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (entry->name[0] == '.' || g_str_equal(entry->name, HF_RECOVERED_FILES))
            continue;
        if (S_ISREG(entry->stat.mode) && entry->stat.size)
            return false;
        count += S_ISDIR(entry->stat.mode);
    }
    return count > 0;
}

bool hf_folder_is_root(HfVolume *volume, const char *folder, const GArray *entries) {
    return hf_entries_find(entries, "hbase.version") || hf_entries_find(entries, ".hbase-snapshot") ||
           hf_entries_find(entries, "-ROOT-") ||
           (hf_entries_find(entries, ".snapshot") && hf_entries_find(entries, ".archive")) ||
           (hf_entries_find(entries, "data") && !hf_table_kind_of(entries) &&
            holds_namespaces(volume, folder));
}

unsigned hf_table_find_span(const HfTable *table, const HfKey *key) {
    unsigned low = 0, high = table->spans->len;
    while (high - low > 1) {
        unsigned middle = low + (high - low) / 2;
        if (hf_key_compare(table->store.order, hf_table_span(table, middle)->range.from, key) <= 0)
            low = middle;
        else
            high = middle;
    }
    return low;
}

HfFamily *hf_table_add_family(const HfTable *table, HfRegion *region, const char *name, const char *folder) {
    HfFamily *family = hf_region_add_family(region, name, folder);
    family->descriptor = table->families ? g_hash_table_lookup(table->families, name) : NULL;
    return family;
}

bool hf_family_visit(const HfTable *table, const HfRegion *region, HfFamily *family,
                     const HfSelection *selection, HfTableFileVisitor *visit, void *data, GError **error) {
    if (!hf_family_is_selected(region, family, selection))
        return true;
    g_autoptr(HfLiveFiles) live = hf_live_files_pin(region, family, error);
    for (unsigned i = 0; live && i < live->files->len; i++) {
        HfStoreFile *file = live->files->pdata[i];
        HfTableFile entry = {family, file,
                             hf_range_narrow(table->store.order, region->range, hf_store_file_half(file))};
        if (hf_store_file_is_selected(family, file, selection) && !visit(&entry, data, error))
            return false;
    }
    return live != NULL;
}

bool hf_region_visit(const HfTable *table, const HfRegion *region, const HfSelection *selection,
                     HfTableFileVisitor *visit, void *data, GError **error) {
    for (unsigned i = 0; i < region->families->len; i++)
        if (!hf_family_visit(table, region, region->families->pdata[i], selection, visit, data, error))
            return false;
    return true;
}

bool hf_table_visit_regions(const HfTable *table, HfRange range, HfRegionVisitor *visit, void *data,
                            GError **error) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const HfSpan *span = NULL;
    for (unsigned number = range.from ? hf_table_find_span(table, range.from) : 0;
         (span = hf_table_span(table, number)) &&
         !hf_range_is_empty(table->store.order, (HfRange){span->range.from, range.until});
         number++)
        for (unsigned i = 0; i < span->regions->len; i++)
            if (g_hash_table_add(seen, span->regions->pdata[i]) &&
                !visit(span->regions->pdata[i], data, error))
                return false;
    return true;
}

typedef struct {
    const HfTable *table;
    const HfSelection *selection;
    HfTableFileVisitor *visit;
    void *data;
} FileVisit;

static bool visit_files(const HfRegion *region, void *data, GError **error) {
    const FileVisit *visit = data;
    return hf_region_visit(visit->table, region, visit->selection, visit->visit, visit->data, error);
}

bool hf_table_visit(const HfTable *table, HfRange range, const HfSelection *selection,
                    HfTableFileVisitor *visit, void *data, GError **error) {
    return hf_table_visit_regions(table, range, visit_files, &(FileVisit){table, selection, visit, data},
                                  error);
}

void hf_table_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data) {
    hf_remarks_visit(&table->remarks, visit, data);
    for (unsigned r = 0; r < table->regions->len; r++) {
        const GPtrArray *families = ((HfRegion *)table->regions->pdata[r])->families;
        for (unsigned f = 0; f < families->len; f++) {
            const HfFamily *family = families->pdata[f];
            if (family->has_been_opened)
                hf_remarks_visit(&family->remarks, visit, data);
        }
    }
}
