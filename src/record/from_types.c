/* The schema that -o type gives, and the one for a store of which nothing is known. */
#include "base/text.h"
#include "record/sources.h"
#include "value/bytes.h"

static bool refuse_type(GError **error) {
    g_auto(HfBuffer) names = {0};
    for (const HfCoding *coding = hf_bytes_codings; coding->name; coding++)
        hf_put_format(&names, "%s%s", names.size ? ", " : "", coding->name);
    return hf_invalid(error, "it needs COLUMN=TYPE with one of these types: %s", hf_buffer_text(&names));
}

static bool add_type(HfSchema *schema, const char *option, GError **error) {
    const char *equals = strrchr(option, '=');
    const HfCoding *coding = equals ? hf_coding_find(hf_bytes_codings, equals + 1) : NULL;
    if (!coding)
        return refuse_type(error);
    HfSlice spelled = hf_slice(option, (size_t)(equals - option));
    g_auto(HfBuffer) column = {0};
    HfKey key = {0};
    if (hf_slice_is(spelled, "row")) {
        hf_schema_field(schema, 0)->type.coding = coding;
        return true;
    }
    if (!hf_unescape(spelled, &column) || !hf_column_parse(hf_buffer_slice(&column), &key))
        return hf_invalid(error, "it needs `row` or FAMILY:QUALIFIER before the type");
    HfField *field = hf_column_field_new(key.family, key.qualifier);
    field->type.coding = coding;
    g_ptr_array_add(schema->fields, field);
    return true;
}

HfSchema *hf_schema_from_types(const GPtrArray *types, GError **error) {
    g_autoptr(HfSchema) schema = hf_schema_new(g_strdup(types ? "-o type" : "none is known, so all is text"));
    schema->is_open = true;
    schema->is_known = types != NULL;
    hf_schema_add(schema, "row", (HfType){.coding = hf_coding_find(hf_bytes_codings, HF_ESCAPED)})->key_part =
        0;
    for (unsigned i = 0; types && i < types->len; i++) {
        if (!add_type(schema, types->pdata[i], error)) {
            g_autofree char *shown = hf_excerpt(hf_slice_of(types->pdata[i]));
            g_prefix_error(error, "bad -o type=%s: ", shown);
            return NULL;
        }
    }
    return hf_schema_complete(schema, NULL, error) ? g_steal_pointer(&schema) : NULL;
}
