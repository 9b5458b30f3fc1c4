/* schema: where it came from, and a line for each field. */
#include "base/text.h"
#include "tree/branches.h"

static void put_place(HfBuffer *out, const HfField *field) {
    if (field->key_part != HF_NO_KEY_PART)
        hf_put_format(out, "key part %u%s", field->key_part + 1,
                      field->type.is_descending ? ", descending" : "");
    else
        hf_put_column_field_name(out, hf_slice_of_bytes(field->family), hf_slice_of_bytes(field->qualifier));
    if (field->packing == HF_PHOENIX_SLOT)
        hf_put_format(out, ", slot %u", field->slot);
    if (field->packing == HF_COLUMNS_AS_LIST)
        hf_put_text(out, "...");
}

static void put_field(HfBuffer *out, const HfField *field) {
    hf_put_text(out, field->is_hidden || field->is_out_of_reach ? "hidden\t" : "field\t");
    hf_put_field(out, hf_slice_of(field->name));
    hf_put_u8(out, '\t');
    hf_put_field_type(out, field);
    hf_put_u8(out, '\t');
    put_place(out, field);
    if (field->default_sql) {
        hf_put_text(out, field->default_bytes ? "\tdefault " : "\tdefault that needs SQL evaluated: ");
        hf_put_field(out, hf_slice_of(field->default_sql));
    }
    if (field->required) {
        hf_put_text(out, "\tequals ");
        hf_put_field(out, hf_slice_of_bytes(field->required));
    }
    hf_put_u8(out, '\n');
}

static bool render_schema(HfNode *node, HfBuffer *out, GError **error) {
    const HfSchema *schema = hf_node_schema(node, error);
    if (!schema)
        return false;
    hf_put_format(out, "source\t%s\n", schema->origin);
    if (schema->salt_buckets)
        hf_put_format(out, "salt_buckets\t%u\n", schema->salt_buckets);
    for (unsigned i = 0; hf_schema_field(schema, i); i++)
        put_field(out, hf_schema_field(schema, i));
    if (schema->is_open)
        hf_put_text(out, "note\teach other column is a field FAMILY:QUALIFIER, as escaped text\n");
    for (unsigned i = 0; i < schema->warnings->len; i++)
        hf_put_format(out, "note\t%s\n", (char *)schema->warnings->pdata[i]);
    if (schema->refusal)
        hf_put_format(out, "refused\t%s\n", schema->refusal);
    return true;
}

const HfNodeClass hf_schema_class = {.is_listed = hf_node_knows_schema, .render = render_schema};
