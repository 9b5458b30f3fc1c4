#include "record/plan.h"

#include "base/json.h"
#include "base/text.h"
#include "record/columns.h"
#include "record/where.h"

static int compare_columns(const void *left, const void *right) {
    const HfPlannedColumn *a = left, *b = right;
    int order = hf_slice_compare(a->family, b->family);
    return order ? order : hf_slice_compare(a->qualifier, b->qualifier);
}

static const HfPlannedColumn *column_at(const HfPlan *plan, unsigned number) {
    return &g_array_index(plan->columns, HfPlannedColumn, number);
}

unsigned hf_plan_find_column(const HfPlan *plan, const HfKey *key, unsigned likely) {
    HfPlannedColumn wanted = {key->family, key->qualifier, false};
    if (likely < plan->columns->len && compare_columns(column_at(plan, likely), &wanted) == 0)
        return likely;
    unsigned low = 0;
    for (unsigned high = plan->columns->len; low < high;) {
        unsigned middle = low + (high - low) / 2;
        if (compare_columns(column_at(plan, middle), &wanted) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    const HfPlannedColumn *floor = low ? column_at(plan, low - 1) : NULL;
    if (floor && floor->is_prefix)
        wanted.qualifier = hf_slice_head(wanted.qualifier, floor->qualifier.size);
    return floor && compare_columns(floor, &wanted) == 0 ? low - 1 : HF_NO_COLUMN;
}

static HfKey key_of(GBytes *family, GBytes *qualifier) {
    return (HfKey){
        .family = hf_slice_of_bytes(family), .qualifier = hf_slice_of_bytes(qualifier), .type = HF_PUT};
}

/* A field whose cells are not read is left out, since it would pass for NULL. */
static bool is_read(const HfPlan *plan, const HfField *field) {
    HfKey key = key_of(field->family, field->qualifier);
    return !field->family || (!field->is_out_of_reach && hf_filters_keep_column(&plan->filters, &key));
}

static void planned_field_clear(void *field) {
    g_free(((HfPlannedField *)field)->json_name);
}

static GArray *fields_new(void) {
    GArray *fields = g_array_new(FALSE, FALSE, sizeof(HfPlannedField));
    g_array_set_clear_func(fields, planned_field_clear);
    return fields;
}

static void add_field(GArray *fields, const HfField *field) {
    HfBuffer name = {0};
    hf_put_json_text(&name, hf_slice_of(field->name));
    hf_put_u8(&name, ':');
    HfPlannedField planned = {field, HF_NO_COLUMN, hf_buffer_steal(&name)};
    g_array_append_val(fields, planned);
}

static bool refuse_field(const char *name, const char *trouble, GError **error) {
    g_autofree char *shown = hf_excerpt(hf_slice_of(name));
    return hf_invalid(error, "field %s: %s", shown, trouble);
}

static bool add_conditions(HfPlan *plan, GError **error) {
    const HfSchema *schema = plan->schema;
    HfKey marker = key_of(schema->marker_family, schema->marker_qualifier);
    if (schema->marker_family && !hf_filters_keep_column(&plan->filters, &marker))
        return hf_invalid(error, "column= leaves out the cell that says whether an index's row is sound");
    for (unsigned i = 0; hf_schema_field(schema, i); i++) {
        const HfField *field = hf_schema_field(schema, i);
        if (field->required && !is_read(plan, field))
            return refuse_field(field->name, "it chooses the rows, but its column is not among those read",
                                error);
        if (field->required)
            add_field(plan->conditions, field);
    }
    return true;
}

static bool add_shown(HfPlan *plan, const char *const *names, GError **error) {
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_ptr_array_extend(all, plan->schema->fields, NULL, NULL);
    if (plan->found_fields)
        g_ptr_array_extend(all, plan->found_fields, NULL, NULL);
    for (unsigned i = 0; i < all->len; i++) {
        HfField *field = all->pdata[i];
        if (field->is_hidden || !is_read(plan, field))
            continue;
        g_hash_table_insert(by_name, field->name, field);
        if (!names)
            add_field(plan->shown, field);
    }
    for (; names && *names; names++) {
        const HfField *field = g_hash_table_lookup(by_name, *names);
        if (!field)
            return refuse_field(
                *names, "there is none, or it is named twice; `hfile schema` lists the fields", error);
        add_field(plan->shown, field);
        g_hash_table_remove(by_name, *names);
    }
    return plan->shown->len || hf_invalid(error, "no field is left");
}

static void add_column(HfPlan *plan, GBytes *family, GBytes *qualifier, bool is_prefix) {
    HfPlannedColumn column = {hf_slice_of_bytes(family), hf_slice_of_bytes(qualifier), is_prefix};
    if (family)
        g_array_append_val(plan->columns, column);
}

static unsigned number_of(const HfPlan *plan, GBytes *family, GBytes *qualifier) {
    HfKey key = key_of(family, qualifier);
    return family ? hf_plan_find_column(plan, &key, HF_NO_COLUMN) : HF_NO_COLUMN;
}

static void drop_repeated_columns(HfPlan *plan) {
    unsigned kept = 0;
    for (unsigned i = 0; i < plan->columns->len; i++)
        if (!kept || compare_columns(column_at(plan, kept - 1), column_at(plan, i)) != 0)
            g_array_index(plan->columns, HfPlannedColumn, kept++) = *column_at(plan, i);
    g_array_set_size(plan->columns, kept);
}

static void number_columns(HfPlan *plan) {
    GArray *lists[] = {plan->shown, plan->conditions};
    add_column(plan, plan->schema->marker_family, plan->schema->marker_qualifier, false);
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        for (unsigned i = 0; i < lists[list]->len; i++) {
            const HfField *field = hf_planned_field(lists[list], i)->field;
            add_column(plan, field->family, field->qualifier, field->packing == HF_COLUMNS_AS_LIST);
        }
    }
    g_array_sort(plan->columns, compare_columns);
    drop_repeated_columns(plan);
    plan->marker_column = number_of(plan, plan->schema->marker_family, plan->schema->marker_qualifier);
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        for (unsigned i = 0; i < lists[list]->len; i++) {
            HfPlannedField *planned = &g_array_index(lists[list], HfPlannedField, i);
            planned->column = number_of(plan, planned->field->family, planned->field->qualifier);
        }
    }
}

static void keep_family(HfFilters *filters, GBytes *family) {
    if (family && !g_slist_find_custom(filters->columns, family, g_bytes_compare))
        filters->columns = g_slist_prepend(filters->columns, g_bytes_ref(family));
    filters->given |= 1U << HF_FILTER_COLUMN;
}

static void keep_own_families(HfPlan *plan) {
    keep_family(&plan->filters, plan->schema->base_family);
    for (unsigned i = 0; hf_schema_field(plan->schema, i); i++)
        keep_family(&plan->filters, hf_schema_field(plan->schema, i)->family);
}

HfPlan *hf_plan_new(HfStore *store, const HfSchema *schema, const HfFilters *filters, HfPlanOptions options,
                    GError **error) {
    g_autoptr(HfPlan) plan = g_new(HfPlan, 1);
    bool finds_fields = schema->is_open && (options.needs_fixed_fields || options.fields);
    *plan = (HfPlan){store,
                     schema,
                     .columns = g_array_new(FALSE, FALSE, sizeof(HfPlannedColumn)),
                     .shown = fields_new(),
                     .conditions = fields_new(),
                     .has_others = schema->is_open && !finds_fields};
    hf_filters_copy(&plan->filters, filters);
    hf_where_add_required(&plan->filters, store, schema);
    if (schema->base_family && !filters->columns)
        keep_own_families(plan);
    if (schema->refusal) {
        hf_error_set(error, HF_ERROR_UNSUPPORTED, "%s", schema->refusal);
        return NULL;
    }
    if (finds_fields && options.fields && options.trusts_fields)
        plan->found_fields = hf_assume_columns(schema, options.fields);
    else if (finds_fields &&
             !(plan->found_fields = hf_find_columns(store, schema, &plan->filters, options.fields, error)))
        return NULL;
    if (!add_conditions(plan, error) || !add_shown(plan, options.fields, error))
        return NULL;
    number_columns(plan);
    return g_steal_pointer(&plan);
}

void hf_plan_free(HfPlan *plan) {
    hf_filters_clear(&plan->filters);
    g_array_unref(plan->columns);
    g_array_unref(plan->shown);
    g_array_unref(plan->conditions);
    g_clear_pointer(&plan->found_fields, g_ptr_array_unref);
    g_free(plan);
}
