/* Records as lines of JSON or CSV. */
#pragma once

#include "record/row.h"

/* These take a row that has been decoded. */
void hf_put_record_json(HfBuffer *out, const HfRow *row);

/* For a plan with fixed fields. These return whether a spreadsheet would take some text for a formula. */
bool hf_put_record_csv(HfBuffer *out, const HfRow *row);
bool hf_put_csv_header(HfBuffer *out, const HfPlan *plan);
