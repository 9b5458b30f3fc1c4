#include "tree/records_view.h"

#include "record/find.h"
#include "record/records.h"

static const HfNode *top_of_view(const HfNode *node, const HfView *widest) {
    while (hf_node_view(node) != widest || (node->parent && node->parent->subject == node->subject))
        node = node->parent;
    return node;
}

static bool find_schema(void *data, GError **error) {
    const HfNode *top = data;
    HfView *view = hf_node_view(top);
    g_autoptr(GError) fault = NULL;
    view->found.schema = hf_schema_of_store(view->store, top->parent != NULL, &fault);
    if (fault && !hf_error_is_lasting(fault))
        return hf_check(fault, error);
    view->found.error = g_steal_pointer(&fault);
    if (view->found.schema)
        hf_schema_give_warnings(view->found.schema, view->store->context);
    return true;
}

const HfSchema *hf_node_schema(const HfNode *node, GError **error) {
    HfView *view = hf_node_view(node)->widest ? hf_node_view(node)->widest : hf_node_view(node);
    bool ok = hf_once_run(&view->found.once, find_schema, (void *)top_of_view(node, view), error) &&
              hf_check(view->found.error, error);
    return ok ? view->found.schema : NULL;
}

bool hf_node_knows_schema(const HfNode *node, bool *is_known, GError **error) {
    g_autoptr(GError) fault = NULL;
    const HfSchema *schema = hf_node_schema(node, &fault);
    *is_known = schema && schema->is_known;
    if (fault && !hf_error_is_transient(fault))
        hf_context_report(node->subject->context, fault);
    return hf_check_transient(fault, error);
}

typedef struct {
    HfView *view;
    const HfSchema *schema;
    bool needs_fixed_fields;
} Planning;

static bool make_plan(void *data, GError **error) {
    const Planning *planning = data;
    HfView *view = planning->view;
    HfPlanOptions options = {.needs_fixed_fields = planning->needs_fixed_fields};
    return (view->planned[options.needs_fixed_fields].plan =
                hf_plan_new(view->store, planning->schema, &view->filters, options, error));
}

const HfPlan *hf_node_plan(const HfNode *node, bool needs_fixed_fields, GError **error) {
    Planning planning = {hf_node_view(node), hf_node_schema(node, error), needs_fixed_fields};
    return planning.schema &&
                   hf_once_run(&planning.view->planned[needs_fixed_fields].once, make_plan, &planning, error)
               ? planning.view->planned[needs_fixed_fields].plan
               : NULL;
}

static bool find_last_record(void *data, GError **error) {
    HfView *view = hf_node_view(data);
    const HfPlan *plan = hf_node_plan(data, false, error);
    if (!plan)
        return false;
    g_auto(HfRecords) records;
    g_auto(HfBuffer) last = {0};
    hf_records_init(&records, plan, true);
    bool ok = hf_records_seek(&records, HF_WHOLE_RANGE, HF_EMPTY, error);
    for (; ok && records.has_record; ok = hf_records_next(&records, error))
        hf_buffer_set(&last, records.row.key);
    view->last_record.row = ok && records.done ? hf_slice_to_bytes(hf_buffer_slice(&last)) : NULL;
    return ok;
}

bool hf_node_limit_reaches(const HfNode *node, HfSlice row, bool *reaches, GError **error) {
    HfView *view = hf_node_view(node);
    *reaches = !hf_filters_have(&view->filters, HF_FILTER_LIMIT);
    if (*reaches)
        return true;
    if (view->store->order == HF_ORDER_UNKNOWN)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "with an unknown comparator, limit= applies to the streams only");
    if (!hf_once_run(&view->last_record.once, find_last_record, (void *)node, error))
        return false;
    int order = hf_row_compare(view->store->order, row, hf_slice_of_bytes(view->last_record.row));
    *reaches = view->last_record.row &&
               (hf_filters_have(&view->filters, HF_FILTER_REVERSE) ? order >= 0 : order <= 0);
    return true;
}
