#include "tree/root_summary.h"

#include "table/table_store.h"
#include "tree/report.h"

typedef struct {
    HfReport *report;
    const char *label;
} List;

static void report_counts(HfReport *report, const HfTable *table) {
    hf_report_number(report, "regions", table->regions->len);
    hf_report_number(report, "store_files", (int64_t)table->store.file_count);
    hf_report_number(report, "size", (int64_t)table->store.stat.size);
    for (unsigned i = 0; i < table->regions->len; i++)
        if (((HfRegion *)table->regions->pdata[i])->error)
            hf_report_fault(report, NULL, ((HfRegion *)table->regions->pdata[i])->error);
}

static bool report_table(HfRootItem *item, const GError *unlisted, void *data, GError **error) {
    const List *list = data;
    HfReport *report = list->report;
    if (unlisted) {
        hf_report_fault(report, NULL, unlisted);
        return true;
    }
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfStore) store = hf_table_survey(report->context, item->folder, item->root->path, &fault);
    if (!hf_check_transient(fault, error))
        return false;
    hf_report_begin_item(report, list->label);
    hf_report_text(report, "name", strchr(item->label, '/') + 1);
    if (store)
        report_counts(report, (HfTable *)store);
    else
        hf_report_fault(report, "regions", fault);
    hf_report_end_item(report);
    return true;
}

static bool report_area(HfReport *report, HfRootItem *area, const char *label, GError **error) {
    hf_report_begin_list(report, area->name);
    bool ok = hf_root_item_visit(area, report_table, &(List){report, label}, error);
    hf_report_end_list(report);
    return ok;
}

static bool report_logs(HfReport *report, const HfRoot *root, GError **error) {
    g_auto(HfLogFiles) live = {0};
    g_auto(HfLogFiles) all = {0};
    if (!hf_root_logs_find(&root->logs, HF_LIVE_LOGS, &live, error) ||
        !hf_root_logs_find(&root->logs, HF_ALL_LOGS, &all, error))
        return false;
    hf_report_number(report, "logs", live.files->len);
    hf_report_number(report, "log_size", (int64_t)live.size);
    hf_report_number(report, "old_logs", all.files->len - MIN(live.files->len, all.files->len));
    hf_report_number(report, "old_log_size", (int64_t)(all.size - MIN(live.size, all.size)));
    hf_remarks_visit(&all.remarks, hf_report_remark, report);
    if (live.files->len && !hf_settings_replay(root->context->settings))
        hf_report_note(report, "there are logs, and -o logs=none leaves their edits out of the tables");
    return true;
}

bool hf_put_root_summary(HfBuffer *out, HfRoot *root, bool is_json, GError **error) {
    HfReport report = {.out = out, .is_json = is_json, .context = root->context};
    hf_report_text(&report, "kind", "root");
    hf_report_text(&report, "folder", root->path);
    bool ok = report_area(&report, root->areas[HF_AREA_TABLES], "table", error) &&
              report_area(&report, root->areas[HF_AREA_SNAPSHOTS], "snapshot", error) &&
              report_logs(&report, root, error);
    hf_report_finish(&report);
    return ok;
}
