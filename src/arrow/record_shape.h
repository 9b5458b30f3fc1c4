/* The Arrow type of a plan's records. */
#pragma once

#include "arrow/shape.h"
#include "record/plan.h"

/* Start one as {0}. */
typedef struct {
    GHashTable *chosen; /* from a field's name to the HfLeaf that the user asked for; NULL if there is none */
    bool skips_survey;  /* the usual types are then taken, and a value that does not fit them is an error */
} HfShapeOptions;

void hf_shape_options_clear(HfShapeOptions *options);

/* `choice` is FIELD=TYPE, where the type is text, decimal(P,S), or timestamp[UNIT] with ms, us or ns. */
bool hf_shape_options_choose(HfShapeOptions *options, HfSlice choice, GError **error);

/* The plan must have fixed fields. This may take a pass over its records. */
HfShape *hf_shape_of_records(const HfPlan *plan, const HfShapeOptions *options, GError **error);
