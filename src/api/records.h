/* Records, whose plans and Arrow type are made on first use. */
#pragma once

#include "api/source.h"
#include "arrow/shape.h"
#include "record/plan.h"

hfile_records *hf_api_records_ref(hfile_records *records);

/* These borrow from the records. The shape goes with the plan that has fixed fields. */
const HfPlan *hf_api_plan(hfile_records *records, bool needs_fixed_fields, GError **error);
const HfShape *hf_api_shape(hfile_records *records, GError **error);
