#include "record/guess.h"

#include "query/scan.h"
#include "record/columns.h"
#include "record/plan.h"
#include "record/source.h"
#include "record/sources.h"
#include "value/bytes.h"

#include <math.h>

/* Most telling first. The last fits anything. */
static const char *const candidates[] = {"string", "boolean", "millis", "double",  "float", "ordered",
                                         "long",   "int",     "short",  "decimal", "binary"};

static bool is_readable(HfSlice text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] < ' ' && !g_ascii_isspace(text.data[i]))
            return false;
    return true;
}

/* Any eight bytes are a long, a double and a time, but the bits of one kind are seldom a likely other. */
static bool is_likely(const HfValue *value, HfSlice bytes) {
    const int64_t year_1990 = 631152000, year_2100 = 4102444800;
    switch (value->kind) {
    case HF_TEXT:
        return is_readable(bytes);
    case HF_BOOLEAN:
        return hf_bits_of(bytes) == 0 || hf_bits_of(bytes) == 0xFF;
    case HF_INSTANT:
        return value->integer >= year_1990 && value->integer < year_2100;
    case HF_FLOAT:
    case HF_DOUBLE:
        return !hf_bits_of(bytes) || (fabs(value->real) > 1e-9 && fabs(value->real) < 1e15);
    case HF_DECIMAL:
        return ABS(value->scale) < 40;
    default:
        return true;
    }
}

/* A bit for each candidate that `bytes` speak against. */
static unsigned find_unlikely(HfSlice bytes, HfValues *values) {
    unsigned unlikely = 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(candidates); i++) {
        HfType type = {.coding = hf_coding_find(hf_bytes_codings, candidates[i])};
        hf_values_reset(values);
        if (!hf_type_decode(&type, bytes, values) ||
            (type.coding->kind && !is_likely(hf_value_at(values, 0), bytes)))
            unlikely |= 1U << i;
    }
    return unlikely;
}

typedef struct {
    const HfPlan *plan;
    unsigned *unlikely; /* for each of its columns, and then for the row key */
    HfValues values;
} Sample;

static bool note_cell(void *data, const HfCell *cell, G_GNUC_UNUSED GError **error) {
    Sample *sample = data;
    unsigned column = hf_plan_find_column(sample->plan, &cell->key, HF_NO_COLUMN);
    if (column != HF_NO_COLUMN)
        sample->unlikely[column] |= find_unlikely(cell->value, &sample->values);
    sample->unlikely[sample->plan->columns->len] |= find_unlikely(cell->key.row, &sample->values);
    return true;
}

static void choose_types(HfSchema *schema, const Sample *sample) {
    for (unsigned i = 0; hf_schema_field(schema, i); i++) {
        unsigned column = MIN(hf_planned_field(sample->plan->shown, i)->column, sample->plan->columns->len);
        unsigned best = MIN((unsigned)__builtin_ctz(~sample->unlikely[column]), G_N_ELEMENTS(candidates) - 1);
        hf_schema_field(schema, i)->type.coding = hf_coding_find(hf_bytes_codings, candidates[best]);
    }
}

HfSchema *hf_schema_guess(HfStore *store, GError **error) {
    g_auto(HfFilters) filters = {.given = 1U << HF_FILTER_LIMIT, .numbers[HF_FILTER_LIMIT] = HF_GUESS_ROWS};
    g_autoptr(HfSchema) schema = hf_schema_from_types(NULL, error);
    GPtrArray *found = hf_find_columns(store, schema, &filters, NULL, error);
    if (!found)
        return NULL;
    g_ptr_array_extend_and_steal(schema->fields, found);
    schema->is_open = false;
    g_autoptr(HfPlan) plan = hf_plan_new(store, schema, &filters, (HfPlanOptions){0}, error);
    g_autofree unsigned *unlikely = g_new0(unsigned, schema->fields->len);
    Sample sample = {.plan = plan, .unlikely = unlikely};
    bool ok = plan && hf_scan_all(&(HfQuery){store, &filters, HF_CELLS_NEWEST, HF_READ_BULK, false},
                                  note_cell, &sample, error);
    hf_values_clear(&sample.values);
    if (!ok)
        return NULL;
    choose_types(schema, &sample);
    const HfTable *table = hf_store_table(store);
    if (table && table->home.table.name)
        hf_table_name_set(&schema->table, hf_slice_of(table->home.table.space),
                          hf_slice_of(table->home.table.name));
    return g_steal_pointer(&schema);
}
