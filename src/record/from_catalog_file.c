/* The schema in a catalog file. record/catalog_text.c writes one. */
#include "avro/decode.h"
#include "base/parse.h"
#include "base/text.h"
#include "record/given_value.h"
#include "record/json_file.h"
#include "record/sources.h"
#include "record/sql.h"
#include "record/type_names.h"

/* An object of the file. */
typedef struct {
    const HfJsonFile *file;
    json_t *json;
    const char *section, *name; /* that lead to it; either may be NULL */
} Place;

typedef struct {
    HfSchema *schema;
    bool is_phoenix;
    GStrv key_names;
} Reading;

/* For an error that is set. `member` may be NULL. */
static bool fail_at(Place place, const char *member, GError **error) {
    const char *names[4] = {0}, **next = names;
    if (place.section)
        *next++ = place.section;
    if (place.name) {
        g_autofree char *shown = hf_excerpt(hf_slice_of(place.name));
        g_prefix_error(error, "field %s: ", shown);
        *next++ = place.name;
    }
    *next = member;
    return hf_json_file_fail_at(place.file, names, error);
}

static bool refuse(Place place, const char *member, const char *trouble, GError **error) {
    g_autofree char *shown = hf_excerpt(hf_slice_of(member));
    hf_error_set(error, HF_ERROR_INVALID, "\"%s\" %s", shown, trouble);
    return fail_at(place, member, error);
}

/* A member that is misspelt, or that we cannot act on, would change what the bytes mean. */
static bool check_members(Place place, const char *const *known, GError **error) {
    if (!json_is_object(place.json))
        return hf_invalid(error, "expected an object") || fail_at(place, NULL, error);
    for (void *member = json_object_iter(place.json); member;
         member = json_object_iter_next(place.json, member))
        if (!g_strv_contains(known, json_object_iter_key(member)))
            return refuse(place, json_object_iter_key(member), "is not known here", error);
    return true;
}

/* These leave the result as it is if the member is absent. */

static bool read_text(Place place, const char *member, const char **text, GError **error) {
    const json_t *json = json_object_get(place.json, member);
    *text = json ? json_string_value(json) : *text;
    return !json || *text || refuse(place, member, "must be a string", error);
}

static bool read_flag(Place place, const char *member, bool *flag, GError **error) {
    const json_t *json = json_object_get(place.json, member);
    *flag = json ? json_is_true(json) : *flag;
    return !json || json_is_boolean(json) || refuse(place, member, "must be true or false", error);
}

/* The connector has numbers as strings. */
static bool read_count(Place place, const char *member, uint32_t *count, GError **error) {
    const json_t *json = json_object_get(place.json, member);
    int64_t number = json_is_integer(json) ? json_integer_value(json) : -1;
    if (json_is_string(json))
        hf_parse_integer(hf_slice_of(json_string_value(json)), &number);
    *count = json ? (uint32_t)number : *count;
    return !json || (number >= 0 && number <= INT32_MAX) ||
           refuse(place, member, "must be a whole number from 0 up", error);
}

static bool read_bytes(Place place, const char *member, GBytes **bytes, GError **error) {
    const char *text = NULL;
    g_auto(HfBuffer) unescaped = {0};
    if (!read_text(place, member, &text, error))
        return false;
    if (text && !hf_unescape(hf_slice_of(text), &unescaped))
        return refuse(place, member, "has a backslash that begins no \\xNN", error);
    *bytes = text ? hf_slice_to_bytes(hf_buffer_slice(&unescaped)) : *bytes;
    return true;
}

static bool read_coder(Place place, const char *member, bool *is_phoenix, GError **error) {
    const char *coder = *is_phoenix ? "Phoenix" : "PrimitiveType";
    if (!read_text(place, member, &coder, error))
        return false;
    *is_phoenix = g_str_equal(coder, "Phoenix");
    return *is_phoenix || g_str_equal(coder, "PrimitiveType") || json_object_get(place.json, "avro") ||
           refuse(place, member, "must be PrimitiveType or Phoenix", error);
}

static HfAvroSchema *read_avro(Place place, GError **error) {
    json_t *json = json_object_get(place.json, "avro");
    const char *text = json_string_value(json);
    HfAvroSchema *avro = text && *text == '{' ? hf_avro_schema_parse(hf_slice_of(text), error)
                                              : hf_avro_schema_new(json, error);
    if (!avro)
        fail_at(place, "avro", error);
    return avro;
}

static bool read_table(Reading *reading, Place place, GError **error) {
    static const char *const known[] = {"namespace",    "name",        "tableCoder", "version",
                                        "saltBuckets",  "oldKeyOrder", "family",     "markerFamily",
                                        "markerColumn", "refusal",     NULL};
    HfSchema *schema = reading->schema;
    const char *space = "", *name = NULL, *refusal = NULL;
    bool is_old = false;
    if (!check_members(place, known, error) || !read_text(place, "namespace", &space, error) ||
        !read_text(place, "name", &name, error) ||
        !read_coder(place, "tableCoder", &reading->is_phoenix, error) ||
        !read_count(place, "saltBuckets", &schema->salt_buckets, error) ||
        !read_flag(place, "oldKeyOrder", &is_old, error) ||
        !read_bytes(place, "family", &schema->base_family, error) ||
        !read_bytes(place, "markerFamily", &schema->marker_family, error) ||
        !read_bytes(place, "markerColumn", &schema->marker_qualifier, error) ||
        !read_text(place, "refusal", &refusal, error))
        return false;
    if (name)
        hf_table_name_set(&schema->table, hf_slice_of(space), hf_slice_of(name));
    schema->key_style = !reading->is_phoenix ? HF_PLAIN_KEY : is_old ? HF_OLD_PHOENIX_KEY : HF_PHOENIX_KEY;
    schema->refusal = refusal ? hf_escape(hf_slice_of(refusal)) : NULL;
    return true;
}

static bool read_length(Place place, HfType *type, GError **error) {
    uint32_t length = 0;
    HfValueKind kind = type->coding->kind;
    if (!read_count(place, "length", &length, error))
        return false;
    if (!length || length == type->coding->width)
        return true;
    type->size = length;
    return kind == HF_TEXT || kind == HF_BINARY ||
           refuse(place, "length", "does not go with this type", error);
}

static bool read_type(const Reading *reading, Place place, HfField *field, GError **error) {
    const char *name = NULL, *order = "asc";
    bool is_phoenix = reading->is_phoenix;
    if (json_object_get(place.json, "avro")) {
        field->avro = read_avro(place, error);
        field->type = (HfType){.coding = &hf_avro_coding, .detail = field->avro ? field->avro->root : NULL};
        return field->avro != NULL;
    }
    if (!read_coder(place, "coder", &is_phoenix, error) || !read_text(place, "type", &name, error) ||
        !read_text(place, "order", &order, error))
        return false;
    if (!name)
        return refuse(place, "type", "is missing", error);
    if (!hf_type_parse_name(name, is_phoenix, &field->type, error))
        return fail_at(place, "type", error);
    field->type.is_descending = !g_ascii_strcasecmp(order, "desc");
    if (field->type.is_descending ? !field->type.coding->code : g_ascii_strcasecmp(order, "asc") != 0)
        return refuse(place, "order", "must be asc, or for a type of Phoenix's desc", error);
    return read_length(place, &field->type, error);
}

/* A name is struck off once a field has it. */
static bool place_in_key(Reading *reading, Place place, HfField *field, const char *name, GError **error) {
    for (unsigned i = 0; reading->key_names[i]; i++) {
        if (*name && g_str_equal(reading->key_names[i], name)) {
            field->key_part = i;
            *reading->key_names[i] = '\0';
            return true;
        }
    }
    return refuse(place, "col", "is not among the parts in \"rowkey\", or another field has it too", error);
}

static bool read_place(Reading *reading, Place place, HfField *field, GError **error) {
    const char *family = NULL, *qualifier = NULL;
    bool is_list = false;
    if (!read_text(place, "cf", &family, error) || !read_text(place, "col", &qualifier, error))
        return false;
    if (!family || !qualifier)
        return refuse(place, family ? "col" : "cf", "is missing", error);
    if (g_str_equal(family, "rowkey"))
        return place_in_key(reading, place, field, qualifier, error);
    bool ok = read_bytes(place, "cf", &field->family, error) &&
              read_bytes(place, "col", &field->qualifier, error) &&
              read_count(place, "slot", &field->slot, error) && read_flag(place, "list", &is_list, error);
    field->packing = is_list                               ? HF_COLUMNS_AS_LIST
                     : json_object_get(place.json, "slot") ? HF_PHOENIX_SLOT
                                                           : HF_WHOLE_CELL;
    return ok;
}

static bool read_rules(Place place, HfField *field, GError **error) {
    const char *sql = NULL, *required = NULL;
    g_auto(HfBuffer) usual = {0};
    g_auto(HfBuffer) stored = {0};
    if (!read_text(place, "default", &sql, error) || !read_text(place, "equals", &required, error) ||
        !read_flag(place, "hidden", &field->is_hidden, error))
        return false;
    if (sql)
        hf_field_set_default(field, sql);
    if (required && !hf_field_read_value(field, hf_slice_of(required), &usual, &stored, error))
        return fail_at(place, "equals", error);
    field->required = required ? hf_slice_to_bytes(hf_buffer_slice(&usual)) : NULL;
    return true;
}

static bool read_columns(Reading *reading, Place columns, GError **error) {
    static const char *const known[] = {"cf",   "col",  "type",    "length", "coder",  "avro", "order",
                                        "slot", "list", "default", "equals", "hidden", NULL};
    if (!json_is_object(columns.json) || json_object_size(columns.json) > HF_MAX_FIELDS)
        return hf_invalid(error, "\"columns\" must be an object of up to %d fields", HF_MAX_FIELDS) ||
               fail_at(columns, NULL, error);
    for (void *member = json_object_iter(columns.json); member;
         member = json_object_iter_next(columns.json, member)) {
        Place place = {columns.file, json_object_iter_value(member), columns.section,
                       json_object_iter_key(member)};
        HfField *field = hf_schema_add(reading->schema, place.name, (HfType){0});
        if (!check_members(place, known, error) || !read_type(reading, place, field, error) ||
            !read_place(reading, place, field, error) || !read_rules(place, field, error))
            return false;
    }
    return true;
}

static bool read_sections(HfSchema *schema, Place top, GError **error) {
    const char *key = "";
    if (!read_text(top, "rowkey", &key, error))
        return false;
    g_auto(GStrv) key_names = g_strsplit(key, ":", HF_MAX_FIELDS);
    Reading reading = {schema, false, key_names};
    Place table = {top.file, json_object_get(top.json, "table"), "table", NULL};
    Place columns = {top.file, json_object_get(top.json, "columns"), "columns", NULL};
    if ((table.json && !read_table(&reading, table, error)) || !read_columns(&reading, columns, error))
        return false;
    for (unsigned i = 0; key_names[i]; i++)
        if (*key_names[i] && key_names[1])
            return refuse(top, "rowkey", "has a part for which there is no field", error);
    const HfField *culprit = NULL;
    return hf_schema_complete(schema, &culprit, error) ||
           hf_json_file_fail_at(top.file, (const char *[]){"columns", culprit ? culprit->name : NULL, NULL},
                                error);
}

static HfSchema *read_top(Place top, GError **error) {
    static const char *const known[] = {"table", "rowkey", "columns", NULL}, *const of_hudi[] = {"avro",
                                                                                                 NULL};
    bool is_avro = json_object_get(top.json, "avro");
    if (!check_members(top, is_avro ? of_hudi : known, error))
        return NULL;
    HfAvroSchema *avro = is_avro ? read_avro(top, error) : NULL;
    if (is_avro)
        return avro ? hf_schema_from_avro(avro, error) : NULL;
    g_autoptr(HfSchema) schema = hf_schema_new(NULL);
    return read_sections(schema, top, error) ? g_steal_pointer(&schema) : NULL;
}

HfSchema *hf_schema_from_catalog_file(HfSlice content, const char *path, GError **error) {
    g_auto(HfJsonFile) file = {0};
    HfSchema *schema = hf_json_file_parse(&file, content, path, error)
                           ? read_top((Place){.file = &file, .json = file.root}, error)
                           : NULL;
    if (!schema) {
        hf_error_locate(error, path, HF_NO_OFFSET);
        return NULL;
    }
    g_autofree char *shown = hf_escape(hf_slice_of(path));
    g_free(schema->origin);
    schema->origin = g_strconcat("the catalog file ", shown, NULL);
    return schema;
}
