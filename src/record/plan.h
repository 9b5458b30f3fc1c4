/* All that can be worked out before the first record: which rows to read, and where each field's bytes will
 * be. It does not change, and any thread may use it. */
#pragma once

#include "query/query.h"
#include "record/schema.h"

#define HF_NO_COLUMN UINT_MAX

typedef struct {
    HfSlice family, qualifier;
    bool is_prefix;
} HfPlannedColumn;

typedef struct {
    const HfField *field;
    unsigned column;
    char *json_name; /* with its quotes and colon */
} HfPlannedField;

typedef struct {
    HfStore *store;
    const HfSchema *schema;
    HfFilters filters;
    GArray *columns;            /* of HfPlannedColumn, in the order of cells */
    GArray *shown, *conditions; /* of HfPlannedField */
    unsigned marker_column;
    bool has_others; /* a record goes on with the columns that no field takes */
    GPtrArray *found_fields;
} HfPlan;

typedef struct {
    const char *const *fields; /* those to give, in this order, and then NULL; or NULL for all */
    bool needs_fixed_fields;   /* under an open schema that takes a pass over the rows, as does a choice, */
    bool trusts_fields;        /* unless those chosen are taken to occur */
} HfPlanOptions;

/* Borrows the store and the schema. */
HfPlan *hf_plan_new(HfStore *store, const HfSchema *schema, const HfFilters *filters, HfPlanOptions options,
                    GError **error);
void hf_plan_free(HfPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfPlan, hf_plan_free)

/* NULL past the last. */
static inline const HfPlannedField *hf_planned_field(const GArray *fields, unsigned number) {
    return number < fields->len ? &g_array_index(fields, HfPlannedField, number) : NULL;
}

/* The column that takes a cell, or HF_NO_COLUMN. `likely` is tried first. */
unsigned hf_plan_find_column(const HfPlan *plan, const HfKey *key, unsigned likely);
