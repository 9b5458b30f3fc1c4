#include "root/verify.h"

#include "root/catalog.h"
#include "table/live_files.h"
#include "table/table_store.h"
#include "verify/verify.h"
#include "wal/reader.h"
#include "wal/verify.h"

typedef struct {
    HfRoot *root;
    HfFindings *findings;
    HfTable *meta;
    GPtrArray *tables;  /* that did open */
    GHashTable *unread; /* the folders of those that did not */
} Check;

/* `fault` may be NULL. */
static bool report_unchecked(Check *check, const char *path, const GError *fault, GError **error) {
    if (!fault || hf_error_is_transient(fault))
        return hf_check(fault, error);
    g_autoptr(GError) located = g_error_copy(fault);
    hf_error_locate(&located, path, HF_NO_OFFSET);
    check->findings->advice = hf_error_is(fault, HF_ERROR_NO_KEY) ? "give the key, and verify again"
                              : hf_error_is(fault, HF_ERROR_IO)
                                  ? "verify as a user who may read it"
                                  : "put it back from a backup, or move it away";
    hf_findings_add(check->findings, located, 0, "all that could not be checked for it");
    return true;
}

static bool check_table(HfRootItem *item, const GError *unlisted, void *data, GError **error) {
    Check *check = data;
    g_autoptr(GError) fault = NULL;
    HfTable *table = hf_check(unlisted, &fault) ? hf_root_item_open(item, &fault) : NULL;
    if (!table)
        g_hash_table_add(check->unread, item->folder);
    else if (table->kind == HF_TABLE)
        g_ptr_array_add(check->tables, table);
    if (table && g_str_equal(item->label, "tables/hbase/meta"))
        check->meta = table;
    if (table && !hf_findings_are_full(check->findings))
        hf_store_verify(&table->store, check->findings, &fault);
    return report_unchecked(check, item->folder, fault, error);
}

static bool check_archived_file(Check *check, HfStoreFile *file, GError **error) {
    g_autoptr(GError) fault = NULL;
    check->findings->advice = HF_ADVICE_ON_DAMAGED_FILE;
    if (!file->is_link && !file->is_reference && !hf_findings_are_full(check->findings) &&
        g_hash_table_add(check->findings->checked_paths, g_strdup(file->origin)))
        hf_store_verify(&file->store, check->findings, &fault);
    return report_unchecked(check, file->origin, fault, error);
}

static bool check_archived_region(Check *check, const HfRegion *region, GError **error) {
    for (unsigned i = 0; i < region->families->len; i++) {
        const HfFamily *family = region->families->pdata[i];
        HfListedFile listed;
        for (size_t position = 0; hf_family_next_file(family, &position, &listed);) {
            g_autoptr(HfStore) file = &hf_listed_file_new(region, family, &listed)->store;
            if (!check_archived_file(check, (HfStoreFile *)file, error))
                return false;
        }
    }
    return report_unchecked(check, region->name, region->error, error);
}

/* HBase empties the archive file by file, so gaps, links that lead nowhere and empty folders are normal
 * there. */
static bool check_archive(HfRootItem *item, const GError *unlisted, void *data, GError **error) {
    Check *check = data;
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfStore) store =
        hf_check(unlisted, &fault)
            ? hf_table_survey(check->root->context, item->folder, check->root->path, &fault)
            : NULL;
    const GPtrArray *regions = store ? ((HfTable *)store)->regions : NULL;
    for (unsigned i = 0; regions && i < regions->len; i++)
        if (!check_archived_region(check, regions->pdata[i], error))
            return false;
    return hf_error_is(fault, HF_ERROR_INVALID) || report_unchecked(check, item->folder, fault, error);
}

static bool check_catalog(Check *check, GError **error) {
    if (!check->meta) {
        if (check->tables->len)
            hf_findings_note(check->findings, "there is no hbase:meta to compare the tables' regions with");
        return true;
    }
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfCatalog) catalog = hf_catalog_read(check->meta, check->findings, &fault);
    if (!catalog) {
        g_autoptr(GError) longer = hf_error_extend(fault, "so hbase:meta is not compared with the folders");
        return report_unchecked(check, check->meta->path, longer, error);
    }
    for (unsigned i = 0; i < check->tables->len; i++)
        hf_catalog_compare(catalog, check->tables->pdata[i]);
    hf_catalog_report_missing(catalog, check->root->areas[HF_AREA_TABLES]->folder, check->unread);
    return true;
}

static bool check_log(Check *check, const char *path, HfRemarks *remarks, GError **error) {
    HfContext *context = check->root->context;
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfSource) listed = context->volume->open(context->volume, path, &fault);
    g_autoptr(HfSource) source = listed ? hf_wal_complete_source(context, listed, &fault) : NULL;
    if (!source && !hf_error_is_transient(fault)) {
        hf_log_files_warn(remarks, fault);
        return true;
    }
    check->findings->advice = HF_ADVICE_ON_DAMAGED_LOG;
    if (source)
        hf_wal_verify(context, source, check->findings, &fault);
    return report_unchecked(check, path, fault, error);
}

static bool check_logs(Check *check, GError **error) {
    if (!hf_settings_replay(check->root->context->settings))
        return true;
    g_auto(HfLogFiles) found;
    if (!hf_root_logs_find(&check->root->logs, HF_ALL_LOGS, &found, error))
        return false;
    for (unsigned i = 0; i < found.files->len; i++)
        if (!check_log(check, g_array_index(found.files, HfEntry, i).name, &found.remarks, error))
            return false;
    hf_remarks_visit(&found.remarks, hf_remark_add_finding, check->findings);
    return true;
}

bool hf_root_verify(HfRoot *root, HfFindings *findings, GError **error) {
    g_autoptr(GPtrArray) tables = g_ptr_array_new();
    g_autoptr(GHashTable) unread = g_hash_table_new(g_str_hash, g_str_equal);
    Check check = {root, findings, NULL, tables, unread};
    hf_findings_begin_root(findings);
    return hf_root_item_visit(root->areas[HF_AREA_TABLES], check_table, &check, error) &&
           check_catalog(&check, error) &&
           hf_root_item_visit(root->areas[HF_AREA_SNAPSHOTS], check_table, &check, error) &&
           hf_root_item_visit(root->areas[HF_AREA_ARCHIVED], check_archive, &check, error) &&
           check_logs(&check, error);
}
