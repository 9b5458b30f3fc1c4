/* Records as an .xlsx workbook of one sheet. */
#pragma once

#include "io/output.h"
#include "record/row.h"

typedef struct HfSheet HfSheet;

/* It writes to the file of `output`, which it borrows, and begins with a row of the fields' names. */
HfSheet *hf_sheet_new(const HfOutput *output, const HfPlan *plan, GError **error);

/* It fails for what a sheet cannot hold. */
bool hf_sheet_add(HfSheet *sheet, const HfRow *row, GError **error);

/* Writes the workbook, and frees `sheet`. If it is not `is_wanted`, the file may be anything. */
bool hf_sheet_finish(HfSheet *sheet, bool is_wanted, GError **error);
