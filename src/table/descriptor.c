/* A table's name and its families' rules, from .tabledesc or a snapshot's manifest. */
#include "base/parse.h"
#include "format/protobuf.h"
#include "table/table.h"

void hf_table_adopt_name(HfTable *table, const Hf__Pb__TableName *name) {
    hf_table_name_set(&table->place.table, hf_slice_of_field(name->space), hf_slice_of_field(name->name));
    table->has_name = true;
}

static HfSlice attribute(const Hf__Pb__FamilySchema *family, const char *name) {
    for (size_t i = 0; i < family->n_attributes; i++)
        if (hf_slice_is(hf_slice_of_field(family->attributes[i]->name), name))
            return hf_slice_of_field(family->attributes[i]->value);
    return HF_EMPTY;
}

static int32_t number(const Hf__Pb__FamilySchema *family, const char *name, int32_t otherwise) {
    int64_t value = 0;
    return hf_parse_integer(attribute(family, name), &value) && value >= 0 && value <= INT32_MAX
               ? (int32_t)value
               : otherwise;
}

static bool has_value(const Hf__Pb__FamilySchema *family, const char *name, const char *value) {
    HfSlice found = attribute(family, name);
    return found.size == strlen(value) && !g_ascii_strncasecmp((const char *)found.data, value, found.size);
}

static HfFamilyRules rules_of(const Hf__Pb__FamilySchema *family) {
    int32_t ttl_seconds = number(family, "TTL", INT32_MAX);
    return (HfFamilyRules){
        .max_versions = number(family, "VERSIONS", 1),
        .min_versions = number(family, "MIN_VERSIONS", 0),
        .ttl = ttl_seconds == INT32_MAX ? INT64_MAX : ttl_seconds * INT64_C(1000),
        .keeps_deleted_cells =
            has_value(family, "KEEP_DELETED_CELLS", "TRUE") || has_value(family, "KEEP_DELETED_CELLS", "TTL"),
        .has_new_version_behavior = has_value(family, "NEW_VERSION_BEHAVIOR", "TRUE"),
    };
}

void hf_table_adopt_schema(HfTable *table, const Hf__Pb__TableSchema *schema) {
    hf_table_adopt_name(table, schema->table);
    table->rules = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (size_t i = 0; i < schema->n_families; i++) {
        HfFamilyRules rules = rules_of(schema->families[i]);
        g_hash_table_insert(table->rules, hf_name_from_file(hf_slice_of_field(schema->families[i]->name)),
                            g_memdup2(&rules, sizeof rules));
    }
}

/* The name is .tableinfo.SEQUENCE.SIZE, where older releases leave out the size. */
static bool is_whole_descriptor(const HfEntry *entry) {
    g_auto(GStrv) parts = g_strsplit(entry->name, ".", 0);
    int64_t size = 0;
    return g_str_has_prefix(entry->name, ".tableinfo") &&
           (g_strv_length(parts) < 4 ||
            (hf_parse_integer(hf_slice_of(parts[3]), &size) && (uint64_t)size == entry->stat.size));
}

static bool load_descriptor(HfTable *table, const char *path, GError **error) {
    g_auto(HfBuffer) content = {0};
    if (!hf_volume_load(table->store.context->volume, path, &content, error))
        return false;
    hf_automessage Hf__Pb__TableSchema *schema =
        hf_message_parse_magic(&hf__pb__table_schema__descriptor, hf_buffer_slice(&content));
    if (!schema || !schema->table || !schema->n_families)
        return hf_damaged(error, "the table descriptor is malformed") ||
               hf_fail_at(error, path, HF_NO_OFFSET);
    hf_table_adopt_schema(table, schema);
    return true;
}

/* One that is cut short was being written when HBase stopped, and the one before it still holds. */
bool hf_table_read_descriptor(HfTable *table, const char *table_folder, GError **error) {
    g_autofree char *folder = g_build_filename(table_folder, ".tabledesc", NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_volume_list(table->store.context->volume, folder, &fault);
    if (!entries)
        return hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_check(fault, error);
    for (unsigned i = entries->len; i-- && !table->rules;) {
        g_autofree char *path = g_build_filename(folder, g_array_index(entries, HfEntry, i).name, NULL);
        if (!is_whole_descriptor(&g_array_index(entries, HfEntry, i)) || load_descriptor(table, path, &fault))
            continue;
        if (!hf_check_passing(fault, error))
            return false;
        g_ptr_array_add(table->faults, g_steal_pointer(&fault));
    }
    return true;
}
