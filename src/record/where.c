#include "record/where.h"

#include "base/text.h"
#include "record/given_value.h"
#include "record/key.h"
#include "value/text.h"

typedef struct {
    const HfField *field;
    GBytes *text, *stored; /* see hf_field_read_value() */
} Condition;

typedef struct {
    HfRowSet set;
    const HfSchema *schema;
    bool keeps_misfits; /* so that reading their records says what is wrong */
    GArray *conditions;
    HfBuffer *rows; /* two for each range */
    HfBounds *bounds;
    HfRange *ranges;
} Where;

static const Condition *condition_at(const Where *where, unsigned number) {
    return number < where->conditions->len ? &g_array_index(where->conditions, Condition, number) : NULL;
}

static bool has_row(const HfRowSet *set, HfSlice row) {
    const Where *where = (const Where *)set;
    g_autofree HfSlice *parts = g_new(HfSlice, where->schema->key->len);
    unsigned sound = hf_key_split(where->schema, row, parts);
    g_auto(HfValues) values = {0};
    g_auto(HfBuffer) text = {0};
    bool fits = true;
    for (unsigned i = 0; condition_at(where, i); i++) {
        const HfField *field = condition_at(where, i)->field;
        hf_values_reset(&values);
        text.size = 0;
        if (field->key_part >= sound || !hf_type_decode(&field->type, parts[field->key_part], &values)) {
            fits = false;
            continue;
        }
        hf_put_value_text(&text, &values, 0);
        if (!hf_slice_equal(hf_buffer_slice(&text), hf_slice_of_bytes(condition_at(where, i)->text)))
            return false;
    }
    return fits || where->keeps_misfits;
}

/* Empty unless the value is known to have one stored form. A boolean has many. */
static HfSlice stored_form(const Where *where, const HfField *field) {
    for (unsigned i = 0; condition_at(where, i) && field->type.coding->kind != HF_BOOLEAN; i++)
        if (condition_at(where, i)->field == field)
            return hf_slice_of_bytes(condition_at(where, i)->stored);
    return HF_EMPTY;
}

/* Sets `from` to the leading parts, and `last` to what the last row that has them begins with. The two differ
 * by a separator, which a key that ends there may lack. */
static void spell_leading_parts(const Where *where, HfBuffer *from, HfBuffer *last) {
    const GPtrArray *key = where->schema->key;
    for (unsigned i = 0; i < key->len && stored_form(where, key->pdata[i]).size; i++) {
        hf_put(last, stored_form(where, key->pdata[i]));
        hf_buffer_set(from, hf_buffer_slice(last));
        int separator = hf_key_part_separator(where->schema, key->pdata[i]);
        if (separator >= 0)
            hf_put_u8(last, (uint8_t)separator);
        if (separator > 0 && i + 1 < key->len)
            hf_buffer_set(from, hf_buffer_slice(last));
    }
}

static void find_ranges(Where *where, HfOrder order) {
    g_auto(HfBuffer) from = {0};
    g_auto(HfBuffer) last = {0};
    g_auto(HfBuffer) salted = {0};
    if (order == HF_ORDER_BYTES)
        spell_leading_parts(where, &from, &last);
    unsigned buckets = from.size ? where->schema->salt_buckets : 0, count = MAX(buckets, 1);
    where->rows = g_new0(HfBuffer, 2 * (size_t)count);
    where->bounds = g_new(HfBounds, count);
    where->set.ranges = where->ranges = g_new(HfRange, count);
    where->set.range_count = count;
    for (size_t i = 0; i < count; i++) {
        HfBuffer *start = &where->rows[2 * i], *end = start + 1;
        HfSlice salt = hf_slice(&(uint8_t){(uint8_t)i}, buckets > 0);
        hf_buffer_set(start, salt);
        hf_put(start, hf_buffer_slice(&from));
        hf_buffer_set(&salted, salt);
        hf_put(&salted, hf_buffer_slice(&last));
        where->ranges[i] = hf_rows_range(&where->bounds[i], hf_buffer_slice(start),
                                         hf_prefix_end(hf_buffer_slice(&salted), end));
    }
}

static void condition_clear(void *condition) {
    g_bytes_unref(((Condition *)condition)->text);
    g_bytes_unref(((Condition *)condition)->stored);
}

static void where_free(HfRowSet *set) {
    Where *where = (Where *)set;
    for (unsigned i = 0; i < 2 * set->range_count; i++)
        hf_buffer_clear(&where->rows[i]);
    g_array_unref(where->conditions);
    g_free(where->rows);
    g_free(where->bounds);
    g_free(where->ranges);
    g_free(where);
}

static void add_condition(Where *where, const HfField *field, HfSlice text, HfSlice stored) {
    Condition condition = {field, hf_slice_to_bytes(text), hf_slice_to_bytes(stored)};
    g_array_append_val(where->conditions, condition);
}

static void narrow(HfFilters *filters, const HfStore *store, const HfSchema *schema, const HfField *field,
                   HfSlice text, HfSlice stored) {
    const Where *wider = (const Where *)filters->rows;
    Where *where = g_new(Where, 1);
    *where = (Where){{.references = 1, .has = has_row, .free = where_free},
                     schema,
                     !hf_settings_null_misfits(store->context->settings),
                     .conditions = g_array_new(FALSE, FALSE, sizeof(Condition))};
    g_array_set_clear_func(where->conditions, condition_clear);
    for (unsigned i = 0; wider && condition_at(wider, i); i++)
        add_condition(where, condition_at(wider, i)->field, hf_slice_of_bytes(condition_at(wider, i)->text),
                      hf_slice_of_bytes(condition_at(wider, i)->stored));
    add_condition(where, field, text, stored);
    find_ranges(where, store->order);
    hf_row_set_unref(filters->rows);
    filters->rows = &where->set;
}

void hf_where_add_required(HfFilters *filters, const HfStore *store, const HfSchema *schema) {
    g_auto(HfBuffer) text = {0};
    g_auto(HfBuffer) stored = {0};
    bool is_done = filters->rows != NULL;
    for (unsigned i = 0; i < schema->key->len && !is_done; i++) {
        const HfField *field = schema->key->pdata[i];
        if (field->required &&
            hf_field_read_value(field, hf_slice_of_bytes(field->required), &text, &stored, NULL))
            narrow(filters, store, schema, field, hf_slice_of_bytes(field->required),
                   hf_buffer_slice(&stored));
    }
}

/* A name may hold an equals sign too, so the longest that fits is taken. */
static const HfField *find_key_field(const HfSchema *schema, HfSlice condition, GError **error) {
    const HfField *found = NULL;
    g_auto(HfBuffer) names = {0};
    for (unsigned i = 0; i < schema->key->len; i++) {
        const HfField *field = schema->key->pdata[i];
        HfSlice name = hf_slice_of(field->name);
        if (hf_slice_has_prefix(condition, name) &&
            hf_slice_has_prefix(hf_slice_skip(condition, name.size), hf_slice_of("=")) &&
            (!found || strlen(found->name) < name.size))
            found = field;
        hf_put_text(&names, i ? ", " : "");
        hf_put_escaped(&names, name);
    }
    if (!found)
        hf_error_set(error, HF_ERROR_INVALID,
                     "it needs FIELD=VALUE with a field of the row key; here those are: %s",
                     names.size ? hf_buffer_text(&names) : "none");
    return found;
}

bool hf_where_add(HfFilters *filters, const HfStore *store, const HfSchema *schema, HfSlice condition,
                  GError **error) {
    g_auto(HfBuffer) text = {0};
    g_auto(HfBuffer) stored = {0};
    const HfField *field = find_key_field(schema, condition, error);
    if (!field || !hf_field_read_value(field, hf_slice_skip(condition, strlen(field->name) + 1), &text,
                                       &stored, error)) {
        g_autofree char *shown = hf_excerpt(condition);
        g_prefix_error(error, "bad filter where=%s: ", shown);
        return false;
    }
    hf_where_add_required(filters, store, schema);
    narrow(filters, store, schema, field, hf_buffer_slice(&text), hf_buffer_slice(&stored));
    return true;
}
