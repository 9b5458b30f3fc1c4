/* records/: a file for each record. */
#include "record/records.h"
#include "record/lines.h"
#include "tree/branches.h"

/* `records` must be cleared if this returns a plan. */
static const HfPlan *start(const HfNode *node, HfRecords *records, GError **error) {
    const HfPlan *plan = hf_node_plan(node, false, error);
    if (plan)
        hf_records_init(records, plan, true);
    return plan;
}

/* Appends nothing if the row has no record. */
static bool render_row(const HfNode *node, HfSlice row, HfBuffer *out, GError **error) {
    HfRecords records;
    HfBounds bounds;
    if (!start(node, &records, error))
        return false;
    records.limit = INT64_MAX;
    bool ok = hf_records_seek(&records, hf_row_range(&bounds, row), HF_EMPTY, error) &&
              (!records.has_record || hf_records_decode(&records, error));
    if (ok && records.has_record)
        hf_put_record_json(out, &records.row);
    hf_records_clear(&records);
    return ok;
}

static bool render_record(HfNode *node, HfBuffer *out, GError **error) {
    return render_row(node, hf_node_key(node), out, error);
}

static const HfNodeClass record_class = {.render = render_record};

static HfNode *lookup_record(HfNode *folder, HfSlice row, GError **error) {
    g_auto(HfBuffer) line = {0};
    bool is_within_limit = false;
    if (!hf_node_limit_reaches(folder, row, &is_within_limit, error) ||
        (is_within_limit && !render_row(folder, row, &line, error)))
        return NULL;
    if (!line.size)
        return hf_node_not_found(error);
    HfNode *node = hf_node_new(&record_class, folder, 0, row);
    node->size = line.size;
    return node;
}

static bool list_from(HfRecords *records, HfNode *folder, HfLister *lister, GError **error) {
    HfBounds bounds;
    g_auto(HfBuffer) end = {0};
    HfSlice prefix = hf_node_view(folder)->store->order == HF_ORDER_BYTES ? hf_node_prefix(folder) : HF_EMPTY;
    records->limit = INT64_MAX;
    bool ok = hf_records_seek(records, hf_rows_range(&bounds, prefix, hf_prefix_end(prefix, &end)),
                              lister->resume, error);
    for (bool is_within_limit = true; ok && records->has_record; ok = hf_records_next(records, error)) {
        HfSlice row = records->row.key;
        if (!hf_node_limit_reaches(folder, row, &is_within_limit, error))
            return false;
        if (!is_within_limit || !hf_lister_add_key(lister, row, NULL, row))
            break;
    }
    return ok;
}

/* A record is decoded only when it is looked up, so one that does not fit spoils no listing. */
static bool list_records(HfNode *folder, HfLister *lister, GError **error) {
    HfRecords records;
    if (!start(folder, &records, error))
        return false;
    bool ok = list_from(&records, folder, lister, error);
    hf_records_clear(&records);
    return ok;
}

const HfNodeClass hf_records_class = {.is_listed = hf_node_knows_schema,
                                      .kind = HF_NODE_FOLDER,
                                      .lookup_key = lookup_record,
                                      .list = list_records};
