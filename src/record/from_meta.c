/* The schema of hbase:meta: a record for each region. */
#include "base/text.h"
#include "format/protobuf.h"
#include "record/sources.h"
#include "table/region_info.h"
#include "value/bytes.h"

enum { TABLE, NAME, START, END, IS_SPLIT, IS_OFFLINE };

static bool add_escaped(HfValues *out, HfSlice bytes) {
    size_t start = out->bytes.size;
    hf_put_escaped(&out->bytes, bytes);
    return hf_add_built(out, HF_TEXT, start);
}

static bool add_fact(HfValues *out, const Hf__Pb__RegionInfo *info, ptrdiff_t fact) {
    if (fact >= IS_SPLIT)
        return hf_add_integer(out, HF_BOOLEAN, fact == IS_SPLIT ? info->split : info->offline);
    if (fact >= START)
        return add_escaped(out, hf_slice_of_field(fact == START ? info->start : info->end));
    g_auto(HfTableName) table = {0};
    hf_table_name_set(&table, hf_slice_of_field(info->table->space), hf_slice_of_field(info->table->name));
    g_autofree char *name = fact == TABLE ? hf_table_name_text(&table) : hf_region_info_folder_name(info);
    return add_escaped(out, hf_slice_of(name));
}

static bool decode(const HfType *type, HfSlice bytes, HfValues *out) {
    Hf__Pb__RegionInfo *info = hf_region_info_parse_cell(bytes);
    bool ok = info && add_fact(out, info, type->coding - hf_region_codings);
    hf_message_clear(&info);
    return ok;
}

const HfCoding hf_region_codings[] = {
    [TABLE] = {.name = "region_table", .kind = HF_TEXT, .decode = decode},
    [NAME] = {.name = "region_name", .kind = HF_TEXT, .decode = decode},
    [START] = {.name = "region_start", .kind = HF_TEXT, .decode = decode},
    [END] = {.name = "region_end", .kind = HF_TEXT, .decode = decode},
    [IS_SPLIT] = {.name = "region_is_split", .kind = HF_BOOLEAN, .decode = decode},
    [IS_OFFLINE] = {.name = "region_is_offline", .kind = HF_BOOLEAN, .decode = decode},
    {0},
};

static HfField *add(HfSchema *schema, const char *name, const HfCoding *coding, const char *qualifier) {
    HfField *field = hf_schema_add(schema, name, (HfType){.coding = coding});
    hf_field_set_column(field, hf_slice_of("info"), hf_slice_of(qualifier));
    return field;
}

/* The rows that have no family `info` hold the states of tables. */
HfSchema *hf_schema_from_meta(void) {
    HfSchema *schema = hf_schema_new(g_strdup("HBase's catalog of regions"));
    const HfCoding *text = hf_coding_find(hf_bytes_codings, HF_ESCAPED), *facts = hf_region_codings;
    schema->base_family = hf_slice_to_bytes(hf_slice_of("info"));
    add(schema, "table", &facts[TABLE], "regioninfo");
    add(schema, "region", &facts[NAME], "regioninfo");
    add(schema, "start_key", &facts[START], "regioninfo");
    add(schema, "end_key", &facts[END], "regioninfo");
    add(schema, "state", text, "state");
    add(schema, "server", text, "server");
    add(schema, "is_offline", &facts[IS_OFFLINE], "regioninfo");
    add(schema, "is_split", &facts[IS_SPLIT], "regioninfo");
    add(schema, "split_into", &facts[NAME], "split")->packing = HF_COLUMNS_AS_LIST;
    add(schema, "merged_from", &facts[NAME], "merge")->packing = HF_COLUMNS_AS_LIST;
    hf_schema_add(schema, "row", (HfType){.coding = text})->key_part = 0;
    hf_schema_complete(schema, NULL, NULL);
    return schema;
}
