#include "record/schema.h"

#include "avro/decode.h"
#include "base/text.h"
#include "value/bytes.h"

enum { MAX_SALT_BUCKETS = 256 };

HfField *hf_field_new(const char *name, HfType type) {
    HfField *field = g_new(HfField, 1);
    *field = (HfField){g_strdup(name), type, .key_part = HF_NO_KEY_PART};
    return field;
}

void hf_field_free(HfField *field) {
    g_free(field->name);
    g_bytes_unref(field->family);
    g_bytes_unref(field->qualifier);
    g_clear_pointer(&field->avro, hf_avro_schema_free);
    g_free(field->default_sql);
    g_bytes_unref(field->default_bytes);
    g_bytes_unref(field->required);
    g_free(field);
}

void hf_field_set_column(HfField *field, HfSlice family, HfSlice qualifier) {
    field->family = hf_slice_to_bytes(family);
    field->qualifier = hf_slice_to_bytes(qualifier);
}

void hf_put_column_field_name(HfBuffer *out, HfSlice family, HfSlice qualifier) {
    if (!family.size && !qualifier.size) {
        hf_put_text(out, "value");
        return;
    }
    for (size_t colon; (colon = hf_slice_find(family, ':')) < family.size;
         family = hf_slice_skip(family, colon + 1)) {
        hf_put_escaped(out, hf_slice_head(family, colon));
        hf_put_text(out, "\\x3A");
    }
    hf_put_escaped(out, family);
    hf_put_u8(out, ':');
    hf_put_escaped(out, qualifier);
}

HfField *hf_column_field_new(HfSlice family, HfSlice qualifier) {
    g_auto(HfBuffer) name = {0};
    hf_put_column_field_name(&name, family, qualifier);
    HfField *field =
        hf_field_new(hf_buffer_text(&name), (HfType){.coding = hf_coding_find(hf_bytes_codings, HF_ESCAPED)});
    hf_field_set_column(field, family, qualifier);
    return field;
}

HfSchema *hf_schema_new(char *origin) {
    HfSchema *schema = g_new(HfSchema, 1);
    *schema = (HfSchema){.fields = g_ptr_array_new_with_free_func((GDestroyNotify)hf_field_free),
                         .is_known = true,
                         .warnings = g_ptr_array_new_with_free_func(g_free),
                         .key = g_ptr_array_new()};
    schema->origin = origin;
    return schema;
}

void hf_schema_free(HfSchema *schema) {
    g_free(schema->origin);
    hf_table_name_clear(&schema->table);
    g_ptr_array_unref(schema->fields);
    g_clear_pointer(&schema->avro, hf_avro_schema_free);
    g_bytes_unref(schema->base_family);
    g_bytes_unref(schema->marker_family);
    g_bytes_unref(schema->marker_qualifier);
    g_free(schema->refusal);
    g_ptr_array_unref(schema->warnings);
    g_ptr_array_unref(schema->key);
    g_free(schema);
}

HfField *hf_schema_add(HfSchema *schema, const char *name, HfType type) {
    HfField *field = hf_field_new(name, type);
    g_ptr_array_add(schema->fields, field);
    return field;
}

HfField *hf_schema_find(const HfSchema *schema, HfSlice name) {
    unsigned number = 0;
    while (hf_schema_field(schema, number) && !hf_slice_is(name, hf_schema_field(schema, number)->name))
        number++;
    return hf_schema_field(schema, number);
}

void hf_schema_warn(HfSchema *schema, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(schema->warnings, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static int compare_key_parts(const void *a, const void *b) {
    return HF_COMPARE((*(HfField *const *)a)->key_part, (*(HfField *const *)b)->key_part);
}

static bool shows_its_end(const HfSchema *schema, const HfType *type) {
    HfValueKind kind = type->coding->kind;
    if (schema->key_style == HF_PLAIN_KEY)
        return type->size || type->coding->width || kind == HF_TEXT ||
               g_str_equal(type->coding->name, "ordered");
    return !type->is_array && (hf_type_width(type) || kind != HF_BINARY);
}

static const char *find_trouble(const HfSchema *schema, const HfField *field, GHashTable *names) {
    if (!hf_is_utf8(hf_slice_of(field->name)))
        return "its name is not UTF-8";
    if (!field->is_hidden && !g_hash_table_add(names, field->name))
        return "another field has the same name";
    if (field->type.coding->is_padded && !field->type.size)
        return "its type needs a length";
    if (field->key_part != HF_NO_KEY_PART && field != schema->key->pdata[schema->key->len - 1] &&
        !shows_its_end(schema, &field->type))
        return "it needs a length, since it is not the last part of the row key";
    return NULL;
}

bool hf_schema_complete(HfSchema *schema, const HfField **culprit, GError **error) {
    if (!schema->fields->len || schema->fields->len > HF_MAX_FIELDS)
        return hf_invalid(error, "a schema needs from 1 to %d fields", HF_MAX_FIELDS);
    if (schema->salt_buckets > MAX_SALT_BUCKETS)
        return hf_invalid(error, "a table has at most %d salt buckets", MAX_SALT_BUCKETS);
    for (unsigned i = 0; hf_schema_field(schema, i); i++)
        if (hf_schema_field(schema, i)->key_part != HF_NO_KEY_PART)
            g_ptr_array_add(schema->key, hf_schema_field(schema, i));
    g_ptr_array_sort(schema->key, compare_key_parts);
    for (unsigned i = 0; i < schema->key->len; i++)
        ((HfField *)schema->key->pdata[i])->key_part = i;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; hf_schema_field(schema, i); i++) {
        const char *trouble = find_trouble(schema, hf_schema_field(schema, i), names);
        g_autofree char *name = trouble ? hf_excerpt(hf_slice_of(hf_schema_field(schema, i)->name)) : NULL;
        if (trouble && culprit)
            *culprit = hf_schema_field(schema, i);
        if (trouble)
            return hf_invalid(error, "field %s: %s", name, trouble);
    }
    return true;
}

void hf_put_field_type(HfBuffer *out, const HfField *field) {
    if (field->packing == HF_COLUMNS_AS_LIST)
        hf_put_text(out, "list of ");
    if (field->type.coding == &hf_avro_coding)
        hf_put_avro_type_name(out, field->type.detail);
    else
        hf_put_type_name(out, &field->type);
}
