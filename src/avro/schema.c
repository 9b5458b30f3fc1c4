#include "avro/schema.h"

#include "base/limits.h"
#include "base/text.h"

#include <jansson.h>

static const char *const kind_names[] = {"null",   "boolean", "int",  "long",  "float", "double", "bytes",
                                         "string", "record",  "enum", "fixed", "array", "map",    "union"};

static const struct {
    const char *name;
    HfAvroKind kind;
    HfAvroMeaning meaning;
    int unit_digits;
} logical_types[] = {
    {"decimal", HF_AVRO_BYTES, HF_AVRO_DECIMAL, 0},
    {"decimal", HF_AVRO_FIXED, HF_AVRO_DECIMAL, 0},
    {"uuid", HF_AVRO_STRING, HF_AVRO_UUID, 0},
    {"uuid", HF_AVRO_FIXED, HF_AVRO_UUID, 0},
    {"date", HF_AVRO_INT, HF_AVRO_DATE, 0},
    {"time-millis", HF_AVRO_INT, HF_AVRO_TIME, 3},
    {"time-micros", HF_AVRO_LONG, HF_AVRO_TIME, 6},
    {"timestamp-millis", HF_AVRO_LONG, HF_AVRO_TIMESTAMP, 3},
    {"timestamp-micros", HF_AVRO_LONG, HF_AVRO_TIMESTAMP, 6},
    {"timestamp-nanos", HF_AVRO_LONG, HF_AVRO_TIMESTAMP, 9},
    {"local-timestamp-millis", HF_AVRO_LONG, HF_AVRO_LOCAL_TIMESTAMP, 3},
    {"local-timestamp-micros", HF_AVRO_LONG, HF_AVRO_LOCAL_TIMESTAMP, 6},
    {"local-timestamp-nanos", HF_AVRO_LONG, HF_AVRO_LOCAL_TIMESTAMP, 9},
};

/* Where in the schema a type is. */
typedef struct {
    HfAvroSchema *schema;
    const char *space;
    unsigned depth;
} Scope;

static const HfAvroType *read_type(Scope scope, const json_t *json, GError **error);

static const char *text_of(const json_t *object, const char *name) {
    return json_string_value(json_object_get(object, name));
}

static bool refuse(const char *what, const char *name, GError **error) {
    g_autofree char *shown = hf_excerpt(hf_slice_of(name ? name : ""));
    return hf_damaged(error, "the Avro schema has %s%s%s", what, name ? ": " : "", name ? shown : "");
}

static void type_free(void *type) {
    g_free(((HfAvroType *)type)->members);
    g_free(type);
}

static HfAvroType *type_new(HfAvroSchema *schema, HfAvroKind kind, size_t member_count) {
    HfAvroType *type = g_new(HfAvroType, 1);
    *type = (HfAvroType){.kind = kind,
                         .name = kind_names[kind],
                         .member_count = (unsigned)member_count,
                         .members = g_new0(HfAvroMember, member_count)};
    g_ptr_array_add(schema->types, type);
    return type;
}

static HfAvroKind kind_named(const char *name) {
    HfAvroKind kind = 0;
    while (kind < HF_AVRO_UNION && g_strcmp0(name, kind_names[kind]) != 0)
        kind++;
    return kind;
}

static char *full_name(const char *space, const char *name) {
    return strchr(name, '.') || !*space ? g_strdup(name) : g_strconcat(space, ".", name, NULL);
}

static const HfAvroType *look_up(Scope scope, const char *name, GError **error) {
    if (kind_named(name) <= HF_AVRO_STRING)
        return type_new(scope.schema, kind_named(name), 0);
    g_autofree char *full = full_name(scope.space, name);
    const HfAvroType *type = g_hash_table_lookup(scope.schema->named, full);
    type = type ? type : g_hash_table_lookup(scope.schema->named, name);
    if (!type)
        refuse("an unknown type", name, error);
    return type;
}

static bool define(Scope scope, const json_t *json, HfAvroType *type, GError **error) {
    const char *name = text_of(json, "name"), *space = text_of(json, "namespace");
    if (!name)
        return refuse("a record, enum or fixed with no name", NULL, error);
    g_autofree char *full = full_name(space ? space : scope.space, name);
    if (g_hash_table_contains(scope.schema->named, full))
        return refuse("two types of one name", full, error);
    type->name = full;
    return g_hash_table_insert(scope.schema->named, g_steal_pointer(&full), type);
}

/* By Avro's rules, a logical type that is unknown or invalid leaves the plain one. */
static void read_meaning(HfAvroType *type, const json_t *json) {
    for (size_t i = 0; i < G_N_ELEMENTS(logical_types); i++) {
        if (logical_types[i].kind != type->kind ||
            g_strcmp0(logical_types[i].name, text_of(json, "logicalType")) != 0)
            continue;
        HfAvroMeaning meaning = logical_types[i].meaning;
        bool is_decimal = meaning == HF_AVRO_DECIMAL;
        type->precision = json_integer_value(json_object_get(json, "precision"));
        type->scale =
            is_decimal ? json_integer_value(json_object_get(json, "scale")) : logical_types[i].unit_digits;
        if (is_decimal ? type->precision < MAX(type->scale, 1) || type->scale < 0
                       : type->kind == HF_AVRO_FIXED && type->size != 16)
            return;
        type->meaning = meaning;
        if (type->kind != HF_AVRO_FIXED)
            type->name = logical_types[i].name;
    }
}

static bool read_members(Scope scope, const json_t *list, HfAvroType *type, GError **error) {
    if (!json_is_array(list) || type->member_count > HF_MAX_FIELDS)
        return refuse("a list of fields or symbols that is missing or too long", type->name, error);
    for (unsigned i = 0; i < type->member_count; i++) {
        const json_t *item = json_array_get(list, i);
        HfAvroMember *member = &type->members[i];
        member->name = type->kind == HF_AVRO_ENUM ? json_string_value(item) : text_of(item, "name");
        if (!member->name || (type->kind == HF_AVRO_RECORD && hf_avro_find_member(type, member->name) < i))
            return refuse("a field or symbol with no name of its own", type->name, error);
        member->fallback = json_object_get(item, "default");
        if (type->kind == HF_AVRO_RECORD &&
            !(member->type = read_type(scope, json_object_get(item, "type"), error)))
            return false;
    }
    return true;
}

static const HfAvroType *read_named(Scope scope, const json_t *json, HfAvroKind kind, GError **error) {
    const json_t *list = json_object_get(json, kind == HF_AVRO_RECORD ? "fields" : "symbols");
    HfAvroType *type = type_new(scope.schema, kind, kind == HF_AVRO_FIXED ? 0 : json_array_size(list));
    if (!define(scope, json, type, error))
        return NULL;
    const char *dot = strrchr(type->name, '.');
    g_autofree char *space = g_strndup(type->name, dot ? (size_t)(dot - type->name) : 0);
    scope.space = space;
    if (kind != HF_AVRO_FIXED)
        return read_members(scope, list, type, error) ? type : NULL;
    const json_t *size = json_object_get(json, "size");
    type->size = json_is_integer(size) ? json_integer_value(size) : -1;
    read_meaning(type, json);
    return type->size >= 0 || refuse("a fixed with no size", type->name, error) ? type : NULL;
}

static const HfAvroType *read_object(Scope scope, const json_t *json, GError **error) {
    HfAvroKind kind = kind_named(text_of(json, "type"));
    if (kind == HF_AVRO_UNION)
        return read_type(scope, json_object_get(json, "type"), error);
    if (kind >= HF_AVRO_RECORD && kind <= HF_AVRO_FIXED)
        return read_named(scope, json, kind, error);
    HfAvroType *type = type_new(scope.schema, kind, kind >= HF_AVRO_ARRAY);
    read_meaning(type, json);
    if (!type->member_count)
        return type;
    type->members[0].type =
        read_type(scope, json_object_get(json, kind == HF_AVRO_MAP ? "values" : "items"), error);
    return type->members[0].type ? type : NULL;
}

static const HfAvroType *read_union(Scope scope, const json_t *json, GError **error) {
    HfAvroType *type = type_new(scope.schema, HF_AVRO_UNION, json_array_size(json));
    for (unsigned i = 0; i < type->member_count; i++) {
        const HfAvroType *branch = read_type(scope, json_array_get(json, i), error);
        if (!branch || (branch->kind == HF_AVRO_UNION && !refuse("a union in a union", NULL, error)))
            return NULL;
        type->members[i] = (HfAvroMember){.name = branch->name, .type = branch};
    }
    return type;
}

static const HfAvroType *read_type(Scope scope, const json_t *json, GError **error) {
    if (++scope.depth > HF_MAX_AVRO_DEPTH)
        hf_error_set(error, HF_ERROR_DAMAGED, "the Avro schema is over the depth limit of %d",
                     HF_MAX_AVRO_DEPTH);
    else if (json_is_string(json))
        return look_up(scope, json_string_value(json), error);
    else if (json_is_array(json) || json_is_object(json))
        return (json_is_array(json) ? read_union : read_object)(scope, json, error);
    else
        refuse("a type that is missing or malformed", NULL, error);
    return NULL;
}

HfAvroSchema *hf_avro_schema_new(json_t *json, GError **error) {
    g_autoptr(HfAvroSchema) schema = g_new(HfAvroSchema, 1);
    *schema = (HfAvroSchema){NULL, json_incref(json), g_ptr_array_new_with_free_func(type_free),
                             g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    schema->root = read_type((Scope){schema, "", 0}, json, error);
    return schema->root ? g_steal_pointer(&schema) : NULL;
}

HfAvroSchema *hf_avro_schema_parse(HfSlice text, GError **error) {
    json_error_t fault;
    json_auto_t *json =
        json_loadb(text.size ? (const char *)text.data : "", text.size, JSON_DECODE_ANY, &fault);
    if (!json)
        refuse("malformed JSON", fault.text, error);
    return json ? hf_avro_schema_new(json, error) : NULL;
}

void hf_avro_schema_free(HfAvroSchema *schema) {
    g_hash_table_unref(schema->named);
    g_ptr_array_unref(schema->types);
    json_decref(schema->json);
    g_free(schema);
}

unsigned hf_avro_find_member(const HfAvroType *type, const char *name) {
    unsigned number = 0;
    while (number < type->member_count && g_strcmp0(type->members[number].name, name) != 0)
        number++;
    return number;
}

const HfAvroType *hf_avro_without_null(const HfAvroType *type) {
    if (type->kind != HF_AVRO_UNION || type->member_count != 2)
        return type;
    const HfAvroType *first = type->members[0].type, *second = type->members[1].type;
    return first->kind == HF_AVRO_NULL ? second : second->kind == HF_AVRO_NULL ? first : type;
}
