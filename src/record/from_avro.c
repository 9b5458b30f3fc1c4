/* The schema of a Hudi file: a field for each of its Avro record's. */
#include "avro/decode.h"
#include "record/sources.h"
#include "value/bytes.h"

static void add_member(HfSchema *schema, const HfAvroMember *member, unsigned number) {
    const HfAvroType *type = hf_avro_without_null(member->type);
    bool is_key = g_str_equal(member->name, "key") && type->kind == HF_AVRO_STRING;
    HfField *field = hf_schema_add(schema, member->name,
                                   is_key ? (HfType){.coding = hf_coding_find(hf_bytes_codings, "string")}
                                          : (HfType){.coding = &hf_avro_coding, .detail = member->type});
    hf_field_set_column(field, HF_EMPTY, HF_EMPTY);
    field->key_part = is_key ? 0 : HF_NO_KEY_PART;
    field->packing = HF_AVRO_MEMBER;
    field->slot = number;
}

HfSchema *hf_schema_from_avro(HfAvroSchema *avro, GError **error) {
    g_autoptr(HfSchema) schema = hf_schema_new(g_strdup("the Avro schema in the file info"));
    schema->avro = avro;
    if (avro->root->kind != HF_AVRO_RECORD)
        hf_field_set_column(
            hf_schema_add(schema, "value", (HfType){.coding = &hf_avro_coding, .detail = avro->root}),
            HF_EMPTY, HF_EMPTY);
    for (unsigned i = 0; avro->root->kind == HF_AVRO_RECORD && i < avro->root->member_count; i++)
        add_member(schema, &avro->root->members[i], i);
    return hf_schema_complete(schema, NULL, error) ? g_steal_pointer(&schema) : NULL;
}
