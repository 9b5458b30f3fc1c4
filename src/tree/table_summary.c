/* A table's summary and summary.json. */
#include "base/url.h"
#include "table/look_ahead.h"
#include "table/region_replay.h"
#include "table/replay.h"
#include "tree/branches.h"
#include "tree/report.h"

typedef struct {
    HfTable *table;
    HfReport *report;
    int64_t files, references, links;
    uint64_t size, unflushed_cells;
} Tally;

static void report_range(HfReport *report, const GError *fault, HfRange range) {
    g_autofree char *rows = hf_describe_rows(range);
    g_autofree char *clause = g_strconcat("affects ", rows, NULL);
    g_autoptr(GError) longer = hf_error_extend(fault, clause);
    hf_report_fault(report, NULL, longer);
}

static bool count_file(const HfTableFile *entry, void *data, GError **error) {
    Tally *tally = data;
    const HfStoreFile *file = entry->file;
    HfStorePart part = hf_store_file_part(file);
    g_autoptr(GError) fault = NULL;
    tally->files++;
    tally->size += hf_store_part_size(&part);
    tally->references += file->is_reference;
    tally->links += file->is_link && !file->is_reference;
    g_autoptr(HfPinnedFile) whole =
        hf_check(file->error, &fault) ? hf_file_pin(hf_store_as_file(file->whole), &fault) : NULL;
    if (!hf_check_transient(fault, error))
        return false;
    if (!whole || !hf_file_check_cells(whole, &fault))
        report_range(tally->report, fault, entry->range);
    return true;
}

static bool count_replayed(const HfFamilyReplay *family, void *data, G_GNUC_UNUSED GError **error) {
    Tally *tally = data;
    tally->unflushed_cells += family->cell_count;
    if (family->error)
        report_range(tally->report, family->error, family->sources->region->range);
    return true;
}

static bool count_edits(Tally *tally, const HfRegion *region, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (!tally->table->replay->fault &&
        !hf_region_visit_replayed(region, &HF_SELECT_ALL(HF_READ_POINTS), count_replayed, tally, &fault) &&
        !hf_error_is_transient(fault))
        report_range(tally->report, fault, region->range);
    return hf_check_transient(fault, error);
}

/* A family that cannot be read just now is a fault like any other, and leaves the rest to be counted. */
static bool count_region(Tally *tally, const HfRegion *region, GError **error) {
    if (region->error)
        hf_report_fault(tally->report, NULL, region->error);
    for (unsigned i = 0; i < region->families->len; i++) {
        g_autoptr(GError) fault = NULL;
        hf_family_visit(tally->table, region, region->families->pdata[i], &HF_SELECT_ALL(HF_READ_POINTS),
                        count_file, tally, &fault);
        if (!hf_check_transient(fault, error))
            return false;
        if (fault)
            report_range(tally->report, fault, region->range);
    }
    return count_edits(tally, region, error);
}

static void report_families(HfReport *report, const HfTable *table) {
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(table->families), (GCompareFunc)strcmp);
    g_auto(HfBuffer) text = {0};
    for (const GList *name = names; name; name = name->next) {
        const HfFamilyRules *rules =
            &((HfFamilyDescriptor *)g_hash_table_lookup(table->families, name->data))->rules;
        hf_put_format(&text, "%s%s (VERSIONS %d", name->prev ? ", " : "", (const char *)name->data,
                      rules->max_versions);
        if (rules->min_versions)
            hf_put_format(&text, ", MIN_VERSIONS %d", rules->min_versions);
        if (rules->ttl != INT64_MAX)
            hf_put_format(&text, ", TTL %" PRId64, rules->ttl / 1000);
        hf_put_format(&text, "%s%s)", rules->keeps_deleted_cells ? ", KEEP_DELETED_CELLS" : "",
                      rules->has_new_version_behavior ? ", NEW_VERSION_BEHAVIOR" : "");
    }
    hf_report_bytes(report, "families", hf_buffer_slice(&text));
}

static bool report_logs(const Tally *tally, GError **error) {
    HfReport *report = tally->report;
    const HfReplay *replay = tally->table->replay;
    g_auto(HfLogFiles) found;
    if (!hf_replay_find_logs(tally->table, &found, error))
        return false;
    if (!replay->edits)
        hf_remarks_visit(&found.remarks, hf_report_remark, report);
    if (!found.files->len && !replay->fault && !tally->unflushed_cells)
        return true;
    hf_report_number(report, "logs", found.files->len);
    hf_report_number(report, "log_size", (int64_t)found.size);
    if (replay->fault)
        hf_report_fault(report, "unflushed_cells", replay->fault);
    else if (replay->edits)
        hf_report_number(report, "unflushed_cells", (int64_t)tally->unflushed_cells);
    else
        hf_report_note(report,
                       "there are logs, and -o logs=none leaves out whatever edits they have for this table");
    return true;
}

static void report_bases(HfReport *report, const GPtrArray *bases) {
    hf_report_begin_list(report, "bases");
    for (unsigned i = 0; i < bases->len; i++) {
        g_autofree char *shown = hf_path_without_secrets(bases->pdata[i]);
        hf_report_begin_item(report, "base");
        hf_report_text(report, "folder", shown);
        hf_report_end_item(report);
    }
    hf_report_end_list(report);
    hf_report_note(report, "the counts and faults here are the top layer's; verify checks the bases too");
}

static bool report_regions(HfReport *report, HfTable *table, GError **error) {
    Tally tally = {.table = table, .report = report};
    for (unsigned i = 0; hf_table_span(table, i); i++)
        if (hf_table_span(table, i)->error)
            hf_report_fault(report, NULL, hf_table_span(table, i)->error);
    const HfSelection all = HF_SELECT_ALL(HF_READ_POINTS);
    g_autoptr(HfLookAhead) ahead = hf_look_ahead_new(table, &all, 1, false);
    for (unsigned i = 0; i < table->regions->len; i++) {
        hf_look_ahead_reach_region(ahead, table->regions->pdata[i], HF_WHOLE_RANGE);
        if (!count_region(&tally, table->regions->pdata[i], error))
            return false;
    }
    hf_table_visit_remarks(table, hf_report_remark, report);
    hf_replay_visit_remarks(table, hf_report_remark, report);
    hf_report_number(report, "regions", table->regions->len);
    hf_report_number(report, "retired_regions", table->retired->len);
    hf_report_number(report, "store_files", tally.files);
    hf_report_number(report, "references", tally.references);
    hf_report_number(report, "links", tally.links);
    hf_report_number(report, "size", (int64_t)tally.size);
    return report_logs(&tally, error);
}

static bool render_summary(HfNode *node, HfBuffer *out, GError **error) {
    HfTable *table = hf_node_table(node);
    HfReport report = {
        .out = out, .is_json = node->class == &hf_table_json_summary_class, .context = table->store.context};
    g_autofree char *name = hf_table_name_text(&table->home.table);
    hf_report_text(&report, "kind", hf_table_kind_name(table->kind));
    hf_report_text(&report, "folder", table->path);
    if (table->home.has_name)
        hf_report_text(&report, "table", name);
    if (table->home.root)
        hf_report_text(&report, "root", table->home.root);
    if (table->families)
        report_families(&report, table);
    if (report.context->settings->base)
        report_bases(&report, report.context->settings->base);
    bool ok = report_regions(&report, table, error);
    hf_report_finish(&report);
    return ok;
}

const HfNodeClass hf_table_summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = hf_table_estimate_report};
const HfNodeClass hf_table_json_summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = hf_table_estimate_report};
