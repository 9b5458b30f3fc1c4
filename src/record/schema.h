/* A schema says how a row becomes a record. It is plain data, whatever its source. Once it is complete it
 * does not change, and any thread may use it. */
#pragma once

#include "avro/schema.h"
#include "table/home.h"
#include "value/type.h"

/* How a field lies in its column. */
typedef enum {
    HF_WHOLE_CELL,
    HF_PHOENIX_SLOT,
    HF_AVRO_MEMBER,    /* of the schema's Avro record */
    HF_COLUMNS_AS_LIST /* every column whose qualifier begins so gives one element */
} HfPacking;

#define HF_NO_KEY_PART UINT_MAX

typedef struct {
    char *name;
    HfType type;
    unsigned key_part;          /* its number among the parts of the row key */
    GBytes *family, *qualifier; /* NULL for a part of the key, but for Hudi's, which is in both places */
    HfPacking packing;
    uint32_t slot;
    HfAvroSchema *avro; /* that its type points into, if it is its own */

    bool is_hidden;        /* it is in no record, but may take up room in the key or choose rows */
    bool is_out_of_reach;  /* the source has only other families */
    char *default_sql;     /* for where its cell is absent */
    GBytes *default_bytes; /* NULL if that needs SQL evaluated */
    GBytes *required;      /* as text; a row with another value has no record */
} HfField;

typedef enum {
    HF_PLAIN_KEY,
    HF_PHOENIX_KEY,
    HF_OLD_PHOENIX_KEY, /* in which a descending part ends as an ascending one does */
} HfKeyStyle;

typedef struct {
    char *origin; /* where it came from, in words */
    HfTableName table;
    GPtrArray *fields;
    HfKeyStyle key_style;
    unsigned salt_buckets;
    HfAvroSchema *avro;

    /* If it is set, a row has a record only if it has a cell in this family, or in a field's. */
    GBytes *base_family;

    /* The cell of a Phoenix index that says whether a row was verified. NULL for any other table. */
    GBytes *marker_family, *marker_qualifier;

    bool is_open;  /* each column that no field takes is a field too, as text */
    bool is_known; /* it is more than that */
    char *refusal; /* why no record can be given; NULL if they can */
    GPtrArray *warnings;

    /* hf_schema_complete() sets it. */
    GPtrArray *key; /* borrowed, in the order of the parts */
} HfSchema;

/* Takes over `origin`. */
HfSchema *hf_schema_new(char *origin);
void hf_schema_free(HfSchema *schema);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfSchema, hf_schema_free)

/* It is in neither the key nor a column yet. */
HfField *hf_field_new(const char *name, HfType type);
void hf_field_free(HfField *field);

/* A field of text for a column, named after it. */
HfField *hf_column_field_new(HfSlice family, HfSlice qualifier);
void hf_put_column_field_name(HfBuffer *out, HfSlice family, HfSlice qualifier);

void hf_field_set_column(HfField *field, HfSlice family, HfSlice qualifier);

HfField *hf_schema_add(HfSchema *schema, const char *name, HfType type);

/* NULL past the last. */
static inline HfField *hf_schema_field(const HfSchema *schema, unsigned number) {
    return number < schema->fields->len ? schema->fields->pdata[number] : NULL;
}

/* NULL if there is none. */
HfField *hf_schema_find(const HfSchema *schema, HfSlice name);

void hf_schema_warn(HfSchema *schema, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Checks that the fields go together. If one of them is to blame, `*culprit` is set to it. */
bool hf_schema_complete(HfSchema *schema, const HfField **culprit, GError **error);

/* With Avro's own name for an Avro type. */
void hf_put_field_type(HfBuffer *out, const HfField *field);
