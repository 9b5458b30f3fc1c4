/* The folder that a table is: its summary, and files/. */
#include "table/table.h"

#include "base/text.h"
#include "tree/branches.h"
#include "tree/report.h"
#include "verify/findings.h"

static HfTable *table_of(const HfNode *node) {
    return (HfTable *)hf_node_view(node)->store;
}

typedef struct {
    HfTable *table;
    HfReport *report;
    int64_t files, references, links;
    uint64_t size;
} Tally;

static void report_range(HfReport *report, const GError *fault, HfRange range) {
    g_autofree char *rows = hf_describe_rows(range);
    g_autofree char *clause = g_strconcat("affects ", rows, NULL);
    g_autoptr(GError) longer = hf_error_extend(fault, clause);
    hf_report_fault(report, NULL, longer);
}

static void count_file(Tally *tally, const HfRegion *region, HfStoreFile *file) {
    HfStorePart part = hf_store_file_part(file);
    g_autoptr(GError) fault = NULL;
    tally->files++;
    tally->size += hf_store_part_size(&part);
    tally->references += file->is_reference;
    tally->links += file->is_link && !file->is_reference;
    if (!hf_check(file->error, &fault) || !hf_file_check_cells(file->file, &fault))
        report_range(tally->report, fault, hf_table_file_range(tally->table, region, file));
}

/* A family that cannot be read just now is a fault like any other, and leaves the rest to be counted. */
static bool count_region(Tally *tally, const HfRegion *region, GError **error) {
    if (region->error)
        hf_report_fault(tally->report, NULL, region->error);
    for (unsigned f = 0; f < region->families->len; f++) {
        g_autoptr(GError) fault = NULL;
        const GPtrArray *files = hf_family_files(region->families->pdata[f], &fault);
        if (!hf_check_transient(fault, error))
            return false;
        if (!files)
            report_range(tally->report, fault, region->range);
        for (unsigned i = 0; files && i < files->len; i++)
            count_file(tally, region, files->pdata[i]);
    }
    return true;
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

static void report_remark(const HfRemark *remark, void *report) {
    if (remark->level == HF_REMARK_FAULT)
        hf_report_fault(report, NULL, remark->what);
    else
        hf_report_note(report, remark->what->message);
}

static bool report_regions(HfReport *report, HfTable *table, GError **error) {
    Tally tally = {.table = table, .report = report};
    for (unsigned i = 0; hf_table_span(table, i); i++)
        if (hf_table_span(table, i)->error)
            hf_report_fault(report, NULL, hf_table_span(table, i)->error);
    for (unsigned i = 0; i < table->regions->len; i++)
        if (!count_region(&tally, table->regions->pdata[i], error))
            return false;
    hf_table_visit_remarks(table, report_remark, report);
    hf_report_number(report, "regions", table->regions->len);
    hf_report_number(report, "retired_regions", table->retired->len);
    hf_report_number(report, "store_files", tally.files);
    hf_report_number(report, "references", tally.references);
    hf_report_number(report, "links", tally.links);
    hf_report_number(report, "size", (int64_t)tally.size);
    return true;
}

static const HfNodeClass json_summary_class;

static bool render_summary(HfNode *node, HfBuffer *out, GError **error) {
    HfTable *table = table_of(node);
    HfReport report = {
        .out = out, .is_json = node->class == &json_summary_class, .context = table->store.context};
    g_autofree char *name = hf_table_name_text(&table->home.table);
    hf_report_text(&report, "kind", hf_table_kind_name(table->kind));
    hf_report_text(&report, "folder", table->path);
    if (table->has_name)
        hf_report_text(&report, "table", name);
    if (table->home.root)
        hf_report_text(&report, "root", table->home.root);
    if (table->families)
        report_families(&report, table);
    bool ok = report_regions(&report, table, error);
    hf_report_finish(&report);
    return ok;
}

/* It opens every store file. */
static HfEstimate estimate_summary(HfNode *node) {
    enum { FILES_OF_A_CHEAP_SUMMARY = 100 };
    const HfView *view = hf_node_view(node);
    return (HfEstimate){view->store->file_count <= FILES_OF_A_CHEAP_SUMMARY, hf_view_report_size(view)};
}

/* files/ mirrors the folder that was mounted: REGION/FAMILY/FILE, or only the last two, or one. A folder of
 * it has the Branch as its key. */
typedef struct {
    HfRegion *region;
    HfFamily *family;
} Branch;

static const HfNodeClass files_class;

static Branch branch_of(const HfNode *folder) {
    const HfTable *table = table_of(folder);
    Branch branch = {0};
    if (folder->key_size)
        memcpy(&branch, folder->key, sizeof branch);
    else if (table->kind != HF_TABLE && table->kind != HF_SNAPSHOT)
        branch.region = table->regions->pdata[0];
    if (table->kind == HF_FAMILY && branch.region)
        branch.family = branch.region->families->pdata[0];
    return branch;
}

static const GPtrArray *items_of(const HfNode *folder, Branch branch, GError **error) {
    if (branch.family)
        return hf_family_files(branch.family, error);
    return branch.region ? branch.region->families : table_of(folder)->regions;
}

/* A manifest can hold any name, so they are escaped. */
static char *name_of(Branch branch, void *item, HfBuffer *out) {
    const char *name = branch.family   ? ((HfStoreFile *)item)->name
                       : branch.region ? ((HfFamily *)item)->name
                                       : ((HfRegion *)item)->name;
    out->size = 0;
    hf_put_name(out, hf_slice_of(name));
    out->size = MIN(out->size, NAME_MAX);
    return hf_buffer_text(out);
}

static HfNode *item_node_new(HfNode *folder, Branch branch, void *item) {
    if (!branch.family) {
        branch = branch.region ? (Branch){branch.region, item} : (Branch){item, NULL};
        return hf_node_new(&files_class, folder, 0, hf_slice(&branch, sizeof branch));
    }
    HfStoreFile *file = item;
    if (file->file && !file->is_link && !file->is_reference)
        return hf_branch_new(&hf_file_class, folder, &hf_view_borrow(&file->file->store)->subject);
    return hf_branch_new(&hf_pointer_class, folder, &hf_view_borrow(&file->store)->subject);
}

static HfNode *lookup_item(HfNode *folder, HfSlice name, GError **error) {
    Branch branch = branch_of(folder);
    const GPtrArray *items = items_of(folder, branch, error);
    if (!items)
        return NULL;
    g_auto(HfBuffer) text = {0};
    for (unsigned i = 0; i < items->len; i++)
        if (hf_slice_is(name, name_of(branch, items->pdata[i], &text)))
            return item_node_new(folder, branch, items->pdata[i]);
    return hf_node_not_found(error);
}

static bool list_items(HfNode *folder, HfLister *lister, GError **error) {
    Branch branch = branch_of(folder);
    const GPtrArray *items = items_of(folder, branch, error);
    if (!items)
        return false;
    g_auto(HfBuffer) text = {0};
    for (uint64_t i = hf_lister_resume_number(lister); i < items->len; i++) {
        const char *name = name_of(branch, items->pdata[i], &text);
        if (!hf_lister_add_numbered(lister, name, item_node_new(folder, branch, items->pdata[i]), i))
            break;
    }
    return true;
}

static const HfNodeClass files_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_item, .list = list_items};
static const HfNodeClass summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = estimate_summary};
static const HfNodeClass json_summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = estimate_summary};

static const HfChild children[] = {
    {.name = "summary", .class = &summary_class},
    {.name = "summary.json", .class = &json_summary_class},
    {.name = "files", .class = &files_class},
    HF_STORE_CHILDREN,
    {0},
};

const HfNodeClass hf_table_class = {.kind = HF_NODE_FOLDER, .children = children};
