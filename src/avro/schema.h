/* Avro's schemas. Avro's own C library drops logical types as it reads a schema, so it cannot tell a date
 * from an int, or a decimal from bytes. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

typedef enum {
    HF_AVRO_NULL,
    HF_AVRO_BOOLEAN,
    HF_AVRO_INT,
    HF_AVRO_LONG,
    HF_AVRO_FLOAT,
    HF_AVRO_DOUBLE,
    HF_AVRO_BYTES,
    HF_AVRO_STRING,
    HF_AVRO_RECORD,
    HF_AVRO_ENUM,
    HF_AVRO_FIXED,
    HF_AVRO_ARRAY,
    HF_AVRO_MAP,
    HF_AVRO_UNION,
} HfAvroKind;

typedef enum {
    HF_AVRO_PLAIN,
    HF_AVRO_DECIMAL,
    HF_AVRO_UUID,
    HF_AVRO_DATE,
    HF_AVRO_TIME,
    HF_AVRO_TIMESTAMP,
    HF_AVRO_LOCAL_TIMESTAMP,
} HfAvroMeaning;

typedef struct HfAvroType HfAvroType;

/* A record's field, an enum's symbol, a union's branch, or the one kind of item of an array or a map. */
typedef struct {
    const char *name;
    const HfAvroType *type;
    const struct json_t *fallback; /* a field's default */
} HfAvroMember;

struct HfAvroType {
    HfAvroKind kind;
    const char *name; /* its full name, or its logical type, or its kind */
    HfAvroMeaning meaning;
    int64_t size;             /* of a fixed */
    int64_t precision, scale; /* for a time, the scale is the digits of its unit */
    unsigned member_count;
    HfAvroMember *members;
};

typedef struct {
    const HfAvroType *root;
    struct json_t *json;

    /* Private. */
    GPtrArray *types;
    GHashTable *named;
} HfAvroSchema;

HfAvroSchema *hf_avro_schema_parse(HfSlice text, GError **error);

/* Takes its own reference to `json`. */
HfAvroSchema *hf_avro_schema_new(struct json_t *json, GError **error);

void hf_avro_schema_free(HfAvroSchema *schema);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfAvroSchema, hf_avro_schema_free)

/* The number of the member of that name, or member_count. */
unsigned hf_avro_find_member(const HfAvroType *type, const char *name);

/* The other branch of a union of one type and null; any other type itself. */
const HfAvroType *hf_avro_without_null(const HfAvroType *type);
