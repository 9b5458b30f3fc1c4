#include "api/records.h"

#include "api/query.h"
#include "arrow/record_shape.h"
#include "query/advice.h"
#include "record/export.h"

struct hfile_records {
    HfReferences references;
    hfile_source *source;
    HfStore *store;
    const HfSchema *schema;
    HfFilters filters;
    GPtrArray *fields; /* ends with NULL; or is NULL for all */
    HfShapeOptions shape_options;
    struct {
        HfOnce once;
        HfPlan *plan;
    } planned[2]; /* with fixed fields or not */
    HfOnce shaped;
    HfShape *shape;
};

static bool add_term(hfile_records *records, HfSlice term, GError **error) {
    HfReader in = hf_reader(term);
    if (hf_slice_is(term, "survey=no"))
        return records->shape_options.skips_survey = true;
    if (hf_read_literal(&in, "as="))
        return hf_shape_options_choose(&records->shape_options, in.rest, error);
    if (!hf_read_literal(&in, "field="))
        return hf_api_add_term(records->source, &records->filters, term, error);
    if (!records->fields)
        records->fields = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(records->fields, hf_name_from_file(in.rest));
    return true;
}

static bool start(hfile_records *records, hfile_query query, GError **error) {
    if (!(records->schema = hf_api_schema(records->source, error)))
        return false;
    records->store = hf_api_store(records->source, NULL);
    for (size_t i = 0; i < query.count; i++)
        if (!add_term(records, hf_api_slice(query.terms[i]), error))
            return false;
    if (records->fields)
        g_ptr_array_add(records->fields, NULL);
    hf_advise_on_filters(records->store, &records->filters, NULL);
    /* A mistake in the query shows now, unless it would take a pass to find. */
    return records->schema->is_open || hf_api_plan(records, true, error);
}

hfile_status hfile_records_new(hfile_source *source, hfile_query query, hfile_records **records) {
    GError *fault = NULL;
    *records = g_new(hfile_records, 1);
    **records = (hfile_records){1, .source = hf_api_source_ref(source)};
    if (!start(*records, query, &fault))
        g_clear_pointer(records, hfile_records_free);
    return hf_api_io_status(fault);
}

hfile_records *hf_api_records_ref(hfile_records *records) {
    hf_references_add(&records->references);
    return records;
}

void hfile_records_free(hfile_records *records) {
    if (!records || !hf_references_drop(&records->references))
        return;
    g_clear_pointer(&records->shape, hf_shape_free);
    for (size_t i = 0; i < G_N_ELEMENTS(records->planned); i++)
        g_clear_pointer(&records->planned[i].plan, hf_plan_free);
    hf_shape_options_clear(&records->shape_options);
    g_clear_pointer(&records->fields, g_ptr_array_unref);
    hf_filters_clear(&records->filters);
    hfile_source_free(records->source);
    g_free(records);
}

typedef struct {
    hfile_records *records;
    bool is_fixed;
} Planning;

static bool make_plan(void *data, GError **error) {
    hfile_records *records = ((Planning *)data)->records;
    HfPlanOptions options = {records->fields ? (const char *const *)records->fields->pdata : NULL,
                             ((Planning *)data)->is_fixed, records->shape_options.skips_survey};
    return (records->planned[options.needs_fixed_fields].plan =
                hf_plan_new(records->store, records->schema, &records->filters, options, error));
}

const HfPlan *hf_api_plan(hfile_records *records, bool needs_fixed_fields, GError **error) {
    Planning planning = {records, needs_fixed_fields || records->fields || !records->schema->is_open};
    return hf_once_run(&records->planned[planning.is_fixed].once, make_plan, &planning, error)
               ? records->planned[planning.is_fixed].plan
               : NULL;
}

static bool make_shape(void *data, GError **error) {
    hfile_records *records = data;
    const HfPlan *plan = hf_api_plan(records, true, error);
    return plan && (records->shape = hf_shape_of_records(plan, &records->shape_options, error));
}

const HfShape *hf_api_shape(hfile_records *records, GError **error) {
    return hf_once_run(&records->shaped, make_shape, records, error) ? records->shape : NULL;
}

static bool export_to(hfile_records *records, const char *path, const char *format_name, bool replaces,
                      GError **error) {
    HfExportFormat format;
    g_autofree char *located = hf_export_format_parse(format_name, &format, error)
                                   ? hf_output_locate(path, NULL, replaces, error)
                                   : NULL;
    g_autoptr(HfOutput) output = located ? hf_output_new(located, NULL, error) : NULL;
    const HfPlan *plan = output ? hf_api_plan(records, format != HF_EXPORT_JSONL, error) : NULL;
    return plan && hf_export(plan, format, output, error) && hf_output_commit(output, replaces, error);
}

hfile_status hfile_records_export(hfile_records *records, const char *path, const char *format,
                                  int replaces) {
    GError *fault = NULL;
    export_to(records, path, format, replaces, &fault);
    return hf_api_io_status(fault);
}
