#include "record/row.h"

#include "avro/reader.h"
#include "base/text.h"
#include "record/key.h"
#include "value/phoenix_array.h"
#include "value/text.h"

/* For a list, the bytes are its elements, each after its size. */
typedef struct HfHeldCell {
    size_t start, size;
    int64_t timestamp;
    uint32_t count; /* 0 if the row lacks it */
} HeldCell;

/* What a field's place holds. */
typedef enum { FOUND, ABSENT, MALFORMED } Finding;

void hf_row_init(HfRow *row, const HfPlan *plan) {
    const HfSchema *schema = plan->schema;
    *row = (HfRow){.plan = plan,
                   .cells = g_new(HeldCell, plan->columns->len),
                   .parts = g_new(HfSlice, schema->key->len),
                   .members = g_new(HfSlice, schema->avro ? schema->avro->root->member_count : 0)};
}

void hf_row_clear(HfRow *row) {
    hf_values_clear(&row->values);
    g_clear_error(&row->first_misfit);
    hf_buffer_clear(&row->key_bytes);
    hf_buffer_clear(&row->bytes);
    hf_buffer_clear(&row->others);
    hf_buffer_clear(&row->text);
    g_free(row->cells);
    g_free(row->parts);
    g_free(row->members);
}

void hf_row_start(HfRow *row, HfSlice key) {
    row->key = hf_buffer_set(&row->key_bytes, key);
    for (unsigned i = 0; i < row->plan->columns->len; i++)
        row->cells[i].count = 0;
    row->bytes.size = row->others.size = row->other_count = 0;
    row->last_column = HF_NO_COLUMN;
    row->newest = INT64_MIN;
    row->has_members = false;
}

static bool fail_for_row(const HfRow *row, HfErrorCode code, const char *trouble, GError **error) {
    g_autofree char *key = hf_excerpt(row->key);
    return hf_fail(error, code, "row %s: %s", key, trouble);
}

static bool refuse_size(const HfRow *row, GError **error) {
    g_autofree char *trouble =
        g_strdup_printf("its record is over the limit of %d bytes; read cells.tsv or cells.jsonl instead",
                        HF_MAX_RECORD_SIZE);
    return fail_for_row(row, HF_ERROR_UNSUPPORTED, trouble, error);
}

static void hold(HfRow *row, unsigned column, const HfCell *cell) {
    HeldCell *held = &row->cells[column];
    bool is_list = g_array_index(row->plan->columns, HfPlannedColumn, column).is_prefix;
    if (!is_list || column != row->last_column)
        *held = (HeldCell){.start = row->bytes.size, .timestamp = cell->key.timestamp};
    (is_list ? hf_put_vbytes : hf_put)(&row->bytes, cell->value);
    held->size = row->bytes.size - held->start;
    held->count++;
    row->last_column = column;
}

bool hf_row_add(HfRow *row, const HfCell *cell, GError **error) {
    unsigned column = hf_plan_find_column(row->plan, &cell->key, row->last_column + 1);
    row->newest = MAX(row->newest, cell->key.timestamp);
    if (column != HF_NO_COLUMN) {
        hold(row, column, cell);
    } else if (row->plan->has_others) {
        hf_put_vbytes(&row->others, cell->key.family);
        hf_put_vbytes(&row->others, cell->key.qualifier);
        hf_put_vbytes(&row->others, cell->value);
        row->other_count++;
    }
    return row->bytes.size + row->others.size <= HF_MAX_RECORD_SIZE || refuse_size(row, error);
}

/* An index is written a whole row at a time, so its older cells are leftovers. */
static Finding find_cell(const HfRow *row, unsigned column, HfSlice *bytes) {
    const HeldCell *held = &row->cells[column];
    if (!held->count || (row->plan->schema->marker_family && held->timestamp < row->newest))
        return ABSENT;
    *bytes = hf_slice_head(hf_slice_skip(hf_buffer_slice(&row->bytes), held->start), held->size);
    return FOUND;
}

static bool split_members(HfRow *row, HfSlice bytes) {
    const HfAvroType *record = row->plan->schema->avro->root;
    HfAvroReader reader = hf_avro_reader(bytes);
    for (unsigned i = 0; i < record->member_count; i++)
        row->members[i] = hf_avro_read(&reader, record->members[i].type).bytes;
    return row->has_members = hf_reader_done(&reader.in);
}

/* Hudi stores its key field empty, since the row key has it. */
static Finding find_member(HfRow *row, const HfField *field, HfSlice *bytes) {
    if (!row->has_members && !split_members(row, *bytes))
        return MALFORMED;
    *bytes = row->members[field->slot];
    if (field->key_part == HF_NO_KEY_PART)
        return FOUND;
    HfAvroDatum key =
        hf_avro_branch((HfAvroDatum){row->plan->schema->avro->root->members[field->slot].type, *bytes});
    HfReader in = hf_reader(key.bytes);
    *bytes = hf_avro_read_bytes(&in);
    *bytes = bytes->size ? *bytes : row->key;
    return hf_avro_is(key, HF_AVRO_STRING) ? FOUND : ABSENT;
}

static Finding find(HfRow *row, const HfPlannedField *planned, HfSlice *bytes) {
    const HfField *field = planned->field;
    if (planned->column == HF_NO_COLUMN) {
        *bytes = field->key_part < row->sound_parts ? row->parts[field->key_part] : row->key;
        return field->key_part < row->sound_parts ? FOUND : MALFORMED;
    }
    if (find_cell(row, planned->column, bytes) == ABSENT)
        return ABSENT;
    if (field->packing == HF_AVRO_MEMBER)
        return find_member(row, field, bytes);
    bool is_present = true;
    HfSlice value = *bytes;
    if (field->packing == HF_PHOENIX_SLOT && !hf_phoenix_slot(*bytes, field->slot, &value, &is_present))
        return MALFORMED;
    *bytes = value;
    return is_present ? FOUND : ABSENT;
}

static bool decode_list(HfRow *row, const HfPlannedField *planned, HfSlice bytes) {
    bool ok =
        hf_add_value(&row->values, (HfValue){.kind = HF_LIST, .count = row->cells[planned->column].count});
    for (HfReader in = hf_reader(bytes); ok && in.rest.size;)
        ok = hf_type_decode(&planned->field->type, hf_read_vbytes(&in), &row->values);
    return ok;
}

static GError *describe_misfit(const HfRow *row, const HfField *field, HfSlice bytes) {
    g_auto(HfBuffer) text = {0};
    g_autofree char *shown = hf_excerpt(bytes);
    GError *misfit = NULL;
    hf_put_text(&text, "field ");
    hf_put_escaped(&text, hf_slice_of(field->name));
    hf_put_text(&text, field->family ? " in column " : " in the row key");
    if (field->family)
        hf_put_column_field_name(&text, hf_slice_of_bytes(field->family),
                                 hf_slice_of_bytes(field->qualifier));
    hf_put_format(&text, ": the %zu byte%s %s %s not fit the type ", bytes.size, bytes.size == 1 ? "" : "s",
                  shown, bytes.size == 1 ? "does" : "do");
    hf_put_field_type(&text, field);
    fail_for_row(row, HF_ERROR_DAMAGED, hf_buffer_text(&text), &misfit);
    return misfit;
}

/* `start` is the size of the items before the value that failed. */
static bool meet_misfit(HfRow *row, const HfField *field, HfSlice bytes, size_t start, GError **error) {
    if (hf_values_are_too_large(&row->values))
        return refuse_size(row, error);
    if (!hf_settings_null_misfits(row->plan->store->context->settings)) {
        g_autoptr(GError) misfit = describe_misfit(row, field, bytes);
        g_propagate_error(error, hf_error_extend(misfit, "-o misfit=null would make it NULL"));
        return false;
    }
    if (!row->misfit_count++)
        row->first_misfit = describe_misfit(row, field, bytes);
    row->values.items.size = start;
    hf_add_null(&row->values);
    return true;
}

static bool refuse_default(const HfRow *row, const HfField *field, GError **error) {
    g_autofree char *name = hf_excerpt(hf_slice_of(field->name)),
                    *sql = hf_excerpt(hf_slice_of(field->default_sql));
    g_autofree char *trouble =
        g_strdup_printf("field %s has its default, which needs SQL evaluated: %s", name, sql);
    return fail_for_row(row, HF_ERROR_UNSUPPORTED, trouble, error);
}

static bool decode_field(HfRow *row, const HfPlannedField *planned, GError **error) {
    const HfField *field = planned->field;
    size_t start = row->values.items.size;
    HfSlice bytes = hf_slice_of_bytes(field->default_bytes);
    Finding finding = find(row, planned, &bytes);
    bool fits = finding != MALFORMED;
    if (finding == ABSENT && field->default_sql && !field->default_bytes)
        return refuse_default(row, field, error);
    if (finding == ABSENT && !field->default_bytes)
        fits = hf_add_null(&row->values);
    else if (finding == ABSENT)
        fits = hf_type_decode(&field->type, hf_slice_of_bytes(field->default_bytes), &row->values);
    else if (fits && field->packing == HF_COLUMNS_AS_LIST)
        fits = decode_list(row, planned, bytes);
    else if (fits)
        fits = hf_type_decode(&field->type, bytes, &row->values);
    return fits || meet_misfit(row, field, bytes, start, error);
}

static bool check_verified(const HfRow *row, GError **error) {
    HfSlice marker = HF_EMPTY;
    return (find_cell(row, row->plan->marker_column, &marker) == FOUND && hf_slice_is(marker, "\1")) ||
           fail_for_row(
               row, HF_ERROR_UNSUPPORTED,
               "this row of the index is not verified, so only its table can tell whether it is right; "
               "read that table instead",
               error);
}

bool hf_row_test(HfRow *row, bool *has_record, GError **error) {
    const HfPlan *plan = row->plan;
    row->sound_parts = hf_key_split(plan->schema, row->key, row->parts);
    *has_record = true;
    for (unsigned i = 0; *has_record && hf_planned_field(plan->conditions, i); i++) {
        const HfPlannedField *planned = hf_planned_field(plan->conditions, i);
        hf_values_reset(&row->values);
        row->text.size = 0;
        if (!decode_field(row, planned, error))
            return false;
        hf_put_value_text(&row->text, &row->values, 0);
        *has_record =
            hf_slice_equal(hf_buffer_slice(&row->text), hf_slice_of_bytes(planned->field->required));
    }
    return !*has_record || plan->marker_column == HF_NO_COLUMN || check_verified(row, error);
}

static bool decode_other(HfValues *values, HfReader *in) {
    size_t start = values->bytes.size;
    HfSlice family = hf_read_vbytes(in);
    hf_put_column_field_name(&values->bytes, family, hf_read_vbytes(in));
    bool ok = hf_add_built(values, HF_TEXT, start);
    start = values->bytes.size;
    hf_put_escaped(&values->bytes, hf_read_vbytes(in));
    return hf_add_built(values, HF_TEXT, start) && ok;
}

bool hf_row_decode(HfRow *row, GError **error) {
    hf_values_reset(&row->values);
    for (unsigned i = 0; hf_planned_field(row->plan->shown, i); i++)
        if (!decode_field(row, hf_planned_field(row->plan->shown, i), error))
            return false;
    for (HfReader in = hf_reader(hf_buffer_slice(&row->others)); in.rest.size;)
        if (!decode_other(&row->values, &in))
            return refuse_size(row, error);
    return true;
}

bool hf_row_decode_one(HfRow *row, unsigned number, GError **error) {
    hf_values_reset(&row->values);
    return decode_field(row, hf_planned_field(row->plan->shown, number), error);
}
