#include "record/catalog_text.h"

#include "base/json.h"
#include "base/text.h"

#include <jansson.h>

/* Begins a member of the object that is being written. */
static void put_name(HfBuffer *out, const char *name) {
    hf_put_format(out, "%s\"%s\": ", out->data[out->size - 1] == '{' ? "" : ", ", name);
}

static void put_text(HfBuffer *out, const char *name, HfSlice text) {
    put_name(out, name);
    (hf_is_utf8(text) ? hf_put_json_text : hf_put_json_name)(out, text);
}

/* A family may be called rowkey too. */
static void put_bytes(HfBuffer *out, const char *name, GBytes *bytes) {
    if (!bytes)
        return;
    put_name(out, name);
    if (hf_slice_is(hf_slice_of_bytes(bytes), "rowkey"))
        hf_put_json_text(out, hf_slice_of("\\x72owkey"));
    else
        hf_put_json_name(out, hf_slice_of_bytes(bytes));
}

static void put_number(HfBuffer *out, const char *name, uint32_t number) {
    put_name(out, name);
    hf_put_format(out, "\"%u\"", number);
}

static void put_flag(HfBuffer *out, const char *name, bool flag) {
    if (!flag)
        return;
    put_name(out, name);
    hf_put_text(out, "true");
}

static void put_avro(HfBuffer *out, const HfAvroSchema *avro, size_t indent) {
    char *text = json_dumps(avro->json, JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_INDENT(indent));
    put_name(out, "avro");
    hf_put_text(out, text);
    free(text);
}

static void put_table(HfBuffer *out, const HfSchema *schema) {
    hf_put_text(out, "  \"table\": {");
    if (schema->table.name) {
        put_text(out, "namespace", hf_slice_of(schema->table.space));
        put_text(out, "name", hf_slice_of(schema->table.name));
    }
    put_text(out, "tableCoder", hf_slice_of(schema->key_style == HF_PLAIN_KEY ? "PrimitiveType" : "Phoenix"));
    if (schema->salt_buckets)
        put_number(out, "saltBuckets", schema->salt_buckets);
    put_flag(out, "oldKeyOrder", schema->key_style == HF_OLD_PHOENIX_KEY);
    put_bytes(out, "family", schema->base_family);
    put_bytes(out, "markerFamily", schema->marker_family);
    put_bytes(out, "markerColumn", schema->marker_qualifier);
    if (schema->refusal)
        put_text(out, "refusal", hf_slice_of(schema->refusal));
    hf_put_text(out, "},\n");
}

static void put_type(HfBuffer *out, const HfSchema *schema, HfType type) {
    bool is_phoenix = type.coding->code;
    uint32_t length = is_phoenix ? 0 : type.size;
    g_auto(HfBuffer) name = {0};
    type.size -= length;
    hf_put_type_name(&name, &type);
    put_text(out, "type", hf_buffer_slice(&name));
    if (length)
        put_number(out, "length", length);
    if (is_phoenix != (schema->key_style != HF_PLAIN_KEY))
        put_text(out, "coder", hf_slice_of(is_phoenix ? "Phoenix" : "PrimitiveType"));
    if (type.is_descending)
        put_text(out, "order", hf_slice_of("desc"));
}

static void put_field(HfBuffer *out, const HfSchema *schema, const HfField *field) {
    hf_put_text(out, out->data[out->size - 1] == '{' ? "\n    " : ",\n    ");
    hf_put_json_text(out, hf_slice_of(field->name));
    hf_put_text(out, ": {");
    if (!field->family)
        hf_put_format(out, "\"cf\": \"rowkey\", \"col\": \"key%u\"", field->key_part + 1);
    put_bytes(out, "cf", field->family);
    put_bytes(out, "col", field->qualifier);
    if (field->avro)
        put_avro(out, field->avro, 0);
    else
        put_type(out, schema, field->type);
    if (field->packing == HF_PHOENIX_SLOT)
        put_number(out, "slot", field->slot);
    put_flag(out, "list", field->packing == HF_COLUMNS_AS_LIST);
    if (field->default_sql)
        put_text(out, "default", hf_slice_of(field->default_sql));
    if (field->required)
        put_text(out, "equals", hf_slice_of_bytes(field->required));
    put_flag(out, "hidden", field->is_hidden);
    hf_put_u8(out, '}');
}

void hf_put_catalog_file(HfBuffer *out, const HfSchema *schema, const GPtrArray *more_fields) {
    hf_put_u8(out, '{');
    if (schema->avro) {
        put_avro(out, schema->avro, 2);
        hf_put_text(out, "}\n");
        return;
    }
    hf_put_u8(out, '\n');
    put_table(out, schema);
    hf_put_text(out, "  \"rowkey\": \"");
    for (unsigned i = 0; i < schema->key->len; i++)
        hf_put_format(out, "%skey%u", i ? ":" : "", i + 1);
    hf_put_text(out, "\",\n  \"columns\": {");
    for (unsigned i = 0; hf_schema_field(schema, i); i++)
        put_field(out, schema, hf_schema_field(schema, i));
    for (unsigned i = 0; more_fields && i < more_fields->len; i++)
        put_field(out, schema, more_fields->pdata[i]);
    hf_put_text(out, "\n  }\n}\n");
}
