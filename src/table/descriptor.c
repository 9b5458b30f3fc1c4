#include "table/descriptor.h"

#include "base/parse.h"
#include "base/text.h"
#include "format/protobuf.h"
#include "table/writables.h"

#define TRACKER_PACKAGE "org.apache.hadoop.hbase.regionserver.storefiletracker."

void hf_table_adopt_name(HfTable *table, const Hf__Pb__TableName *name, bool is_old) {
    hf_table_name_set(&table->home.table, hf_slice_of_field(name->space), hf_slice_of_field(name->name));
    table->home.has_name = true;
    if (is_old)
        hf_table_home_allow_old_layout(&table->home);
}

static HfSlice find_value(Hf__Pb__Attribute *const *pairs, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (hf_slice_is(hf_slice_of_field(pairs[i]->name), name))
            return hf_slice_of_field(pairs[i]->value);
    return HF_EMPTY;
}

static HfSlice attribute(const Hf__Pb__FamilySchema *family, const char *name) {
    return find_value(family->attributes, family->n_attributes, name);
}

static int32_t number(const Hf__Pb__FamilySchema *family, const char *name, int32_t otherwise) {
    int64_t value = 0;
    return hf_parse_integer(attribute(family, name), &value) && value >= 0 && value <= INT32_MAX
               ? (int32_t)value
               : otherwise;
}

static bool is_word(HfSlice text, const char *word) {
    return text.size == strlen(word) && !g_ascii_strncasecmp((const char *)text.data, word, text.size);
}

static bool has_value(const Hf__Pb__FamilySchema *family, const char *name, const char *value) {
    return is_word(attribute(family, name), value);
}

/* A family's own value outranks its configuration, which outranks the table's value. */
static HfSlice setting(const Hf__Pb__TableSchema *table, const Hf__Pb__FamilySchema *family,
                       const char *name) {
    HfSlice value = attribute(family, name);
    if (!value.size)
        value = find_value(family->configuration, family->n_configuration, name);
    return value.size ? value : find_value(table->attributes, table->n_attributes, name);
}

/* A tracker goes by a short name or by its class. During a migration, the one that it started from decides.
 */
static bool uses_file_list(const Hf__Pb__TableSchema *table, const Hf__Pb__FamilySchema *family) {
    HfSlice tracker = setting(table, family, "hbase.store.file-tracker.impl");
    if (is_word(tracker, "MIGRATION") || hf_slice_is(tracker, TRACKER_PACKAGE "MigrationStoreFileTracker"))
        tracker = setting(table, family, "hbase.store.file-tracker.migration.src.impl");
    return is_word(tracker, "FILE") || hf_slice_is(tracker, TRACKER_PACKAGE "FileBasedStoreFileTracker");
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

void hf_table_adopt_schema(HfTable *table, const Hf__Pb__TableSchema *schema, bool is_old) {
    hf_table_adopt_name(table, schema->table, is_old);
    hf_put_message(&table->schema, &schema->base);
    table->families = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (size_t i = 0; i < schema->n_families; i++) {
        const Hf__Pb__FamilySchema *family = schema->families[i];
        HfFamilyDescriptor descriptor = {rules_of(family), uses_file_list(schema, family),
                                         has_value(family, "IS_MOB", "TRUE")};
        g_hash_table_insert(table->families, hf_name_from_file(hf_slice_of_field(family->name)),
                            g_memdup2(&descriptor, sizeof descriptor));
    }
}

/* The name is .tableinfo.SEQUENCE.SIZE, where older releases leave out the size. */
static bool is_cut_short(const HfEntry *entry) {
    g_auto(GStrv) parts = g_strsplit(entry->name, ".", 0);
    int64_t size = 0;
    return g_strv_length(parts) >= 4 &&
           !(hf_parse_integer(hf_slice_of(parts[3]), &size) && (uint64_t)size == entry->stat.size);
}

static Hf__Pb__TableSchema *parse_schema(HfSlice message) {
    hf_automessage Hf__Pb__TableSchema *schema = hf_message_parse(&hf__pb__table_schema__descriptor, message);
    return schema && schema->table && schema->n_families ? g_steal_pointer(&schema) : NULL;
}

static bool load_descriptor(HfTable *table, const char *path, GError **error) {
    g_auto(HfBuffer) content = {0};
    g_auto(HfBuffer) translated = {0};
    if (!hf_volume_load(table->store.context->volume, path, &content, error))
        return false;
    HfReader in = hf_reader(hf_buffer_slice(&content));
    bool is_old = !hf_read_literal(&in, HF_PROTOBUF_MAGIC);
    if (is_old)
        hf_translate_schema(&in, &translated);
    hf_automessage Hf__Pb__TableSchema *schema =
        in.failed ? NULL : parse_schema(is_old ? hf_buffer_slice(&translated) : in.rest);
    if (!schema)
        return hf_damaged(error, "the table descriptor is malformed") ||
               hf_fail_at(error, path, HF_NO_OFFSET);
    hf_table_adopt_schema(table, schema, is_old);
    return true;
}

/* One that is cut short was being written when HBase stopped, and the one before it still holds. */
static bool load_newest(HfTable *table, const char *folder, const GArray *entries, GError **error) {
    for (unsigned i = entries->len; i-- && !table->families;) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (!g_str_has_prefix(entry->name, HF_TABLE_INFO))
            continue;
        g_autofree char *path = g_build_filename(folder, entry->name, NULL);
        g_autoptr(GError) fault = NULL;
        if (is_cut_short(entry))
            hf_remark(&table->remarks, HF_REMARK_WARNING, path,
                      "left out: the descriptor has not the size that its name gives");
        else if (!load_descriptor(table, path, &fault) && !hf_error_is_transient(fault))
            hf_remark_fault(&table->remarks, fault, "it is left out");
        if (!hf_check_transient(fault, error))
            return false;
    }
    return true;
}

static bool look_in(HfTable *table, const char *folder, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_volume_list(table->store.context->volume, folder, &fault);
    return entries ? load_newest(table, folder, entries, error)
                   : hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_check(fault, error);
}

/* Before HBase 0.96, descriptors lay in the table's own folder. That may be anybody's if it has not been
 * listed, so a refusal means nothing. */
bool hf_table_read_descriptor(HfTable *table, const char *folder, const GArray *entries, GError **error) {
    g_autofree char *own_folder = g_build_filename(folder, ".tabledesc", NULL);
    g_autoptr(GError) fault = NULL;
    if (!look_in(table, own_folder, error))
        return false;
    if (entries)
        return load_newest(table, folder, entries, error);
    return table->families || look_in(table, folder, &fault) || hf_check_transient(fault, error);
}

void hf_table_adopt_region_schema(HfTable *table) {
    hf_automessage Hf__Pb__TableSchema *schema = parse_schema(hf_buffer_slice(&table->region_schema));
    if (!schema || table->families)
        return;
    hf_table_adopt_schema(table, schema, true);
    table->has_stale_schema = true;
    for (unsigned r = 0; r < table->regions->len; r++) {
        const GPtrArray *families = ((HfRegion *)table->regions->pdata[r])->families;
        for (unsigned f = 0; f < families->len; f++) {
            HfFamily *family = families->pdata[f];
            family->descriptor = g_hash_table_lookup(table->families, family->name);
        }
    }
    hf_remark(&table->remarks, HF_REMARK_WARNING, table->path,
              "the families' rules are those in the newest region's .regioninfo, which a later `alter` did "
              "not change");
}

static void put_settings(HfBuffer *out, const char *kind, HfSlice owner, Hf__Pb__Attribute *const *pairs,
                         size_t count) {
    for (size_t i = 0; i < count; i++) {
        const HfSlice fields[] = {owner, hf_slice_of_field(pairs[i]->name),
                                  hf_slice_of_field(pairs[i]->value)};
        hf_put_text(out, kind);
        for (size_t f = 0; f < G_N_ELEMENTS(fields); f++) {
            hf_put_u8(out, '\t');
            hf_put_field(out, fields[f]);
        }
        hf_put_u8(out, '\n');
    }
}

static void put_name(HfBuffer *out, const char *kind, HfSlice name) {
    Hf__Pb__Attribute pair = {.name = hf_field_of_slice(hf_slice_of("NAME")),
                              .value = hf_field_of_slice(name)};
    put_settings(out, kind, name, &(Hf__Pb__Attribute *){&pair}, 1);
}

void hf_put_descriptor(HfBuffer *out, const HfTable *table) {
    HfReader in = hf_reader(hf_buffer_slice(&table->schema));
    hf_automessage Hf__Pb__TableSchema *schema = hf_message_read(&hf__pb__table_schema__descriptor, &in);
    g_autofree char *name = hf_table_name_text(&table->home.table);
    if (!schema)
        return;
    put_name(out, "table", hf_slice_of(name));
    put_settings(out, "table", hf_slice_of(name), schema->attributes, schema->n_attributes);
    put_settings(out, "table", hf_slice_of(name), schema->configuration, schema->n_configuration);
    for (size_t i = 0; i < schema->n_families; i++) {
        const Hf__Pb__FamilySchema *family = schema->families[i];
        HfSlice owner = hf_slice_of_field(family->name);
        put_name(out, "family", owner);
        put_settings(out, "family", owner, family->attributes, family->n_attributes);
        put_settings(out, "family", owner, family->configuration, family->n_configuration);
    }
}
