/* Schemas, and the decoding of rows by them. */
#include "record/records.h"
#include "fuzz.h"
#include "record/catalog_text.h"
#include "record/lines.h"
#include "record/sources.h"
#include "record/where.h"
#include "write/scratch_file.h"

#include <jansson.h>

#define SEPARATOR "\n@@\n"

static HfSlice next_part(HfSlice *input) {
    HfSlice part = hf_slice_head(*input, hf_slice_search(*input, hf_slice_of(SEPARATOR)));
    *input = hf_slice_skip(*input, part.size + strlen(SEPARATOR));
    return part;
}

/* A cell is a row, family, qualifier and value, each after its size. NULL if there is none. */
static HfStore *store_of(HfContext *context, HfSlice cells) {
    g_autoptr(HfScratchFile) file = hf_scratch_file_new(context, HF_ORDER_BYTES);
    HfStore *store = NULL;
    uint64_t count = 0;
    for (HfReader in = hf_reader(cells); in.rest.size;) {
        HfCell cell = {.key.type = HF_PUT};
        cell.key.row = hf_read_delimited(&in);
        cell.key.family = hf_slice_head(hf_read_delimited(&in), 1);
        cell.key.qualifier = hf_read_delimited(&in);
        cell.value = hf_read_delimited(&in);
        if (cell.key.row.size && !hf_scratch_file_add(file, &cell, NULL))
            return NULL;
    }
    hf_scratch_file_finish(file, &store, &count, NULL);
    return store;
}

static void read_records(HfStore *store, const HfSchema *schema, HfSlice condition) {
    g_auto(HfFilters) filters = {0};
    g_autoptr(GError) fault = NULL;
    g_auto(HfBuffer) out = {0};
    hf_where_add(&filters, store, schema, condition, NULL);
    g_autoptr(HfPlan) plan = hf_plan_new(store, schema, &filters, (HfPlanOptions){0}, &fault);
    if (!plan) {
        check_error(fault);
        return;
    }
    g_auto(HfRecords) records;
    hf_records_init(&records, plan, false);
    bool ok = hf_records_seek(&records, HF_WHOLE_RANGE, HF_EMPTY, &fault);
    while (ok && records.has_record && (ok = hf_records_decode(&records, &fault))) {
        hf_put_record_csv(&out, &records.row);
        out.size = 0;
        hf_put_record_json(&out, &records.row);
        g_assert_true(g_utf8_validate_len((const char *)out.data, out.size, NULL));
        ok = hf_records_next(&records, &fault);
    }
    if (!ok)
        check_error(fault);
}

static void use_schema(HfContext *context, const HfSchema *schema, HfSlice input) {
    g_auto(HfBuffer) text = {0};
    hf_put_catalog_file(&text, schema, NULL);
    json_auto_t *json = json_loadb((const char *)text.data, text.size, JSON_ALLOW_NUL, NULL);
    g_assert_nonnull(json);
    HfSlice condition = next_part(&input);
    g_autoptr(HfStore) store = store_of(context, input);
    if (store)
        read_records(store, schema, condition);
}

/* The input is a catalog file, a condition and cells. */
void fuzz_records(HfSlice input) {
    HfSettings settings = {.cache = 1 << 16, .misfit = input.size % 4 ? "null" : NULL};
    g_autoptr(HfContext) context = hf_context_new(&settings, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfSchema) schema = hf_schema_from_catalog_file(next_part(&input), "catalog", &fault);
    if (schema)
        use_schema(context, schema, input);
    else
        check_error(fault);
}

/* The input is the name of a view, the cells of Phoenix's catalog, a condition and the table's cells. */
void fuzz_phoenix(HfSlice input) {
    g_auto(HfBuffer) name = {0};
    hf_put(&name, next_part(&input));
    HfSettings settings = {
        .cache = 1 << 16, .view = hf_buffer_text(&name), .tenant = input.size % 2 ? "t" : NULL};
    g_autoptr(HfContext) context = hf_context_new(&settings, NULL);
    g_autoptr(HfStore) catalog = store_of(context, next_part(&input));
    g_autoptr(HfSchema) schema = NULL;
    g_autoptr(GError) fault = NULL;
    if (catalog && !hf_schema_from_phoenix(catalog, NULL, false, &schema, &fault))
        check_error(fault);
    if (schema)
        use_schema(context, schema, input);
}
