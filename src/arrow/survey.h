/* Finds the Arrow type for a field whose declared type does not settle it, by reading its values. A DECIMAL
 * may have any scale, and no unit of time serves both for nanoseconds and for the year 9999. */
#pragma once

#include "arrow/shape.h"
#include "record/plan.h"

/* What has been seen of one field. Start one as {0}. */
typedef struct {
    bool is_wanted;
    unsigned kinds; /* a bit for each HfValueKind */
    int64_t whole_digits, scale;
    bool exceeds_unit[2]; /* some time does not fit in microseconds; in nanoseconds */
} HfSurvey;

/* `surveys` has one for each of the plan's shown fields. It reads nothing if none is wanted. */
bool hf_survey(const HfPlan *plan, HfSurvey *surveys, GError **error);

/* The type that holds all that was seen. `kind` is for a field that had only NULL. */
bool hf_survey_choose(const HfSurvey *survey, HfValueKind kind, HfLeaf *leaf, GError **error);
