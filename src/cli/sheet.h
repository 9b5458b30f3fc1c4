/* Records as an .xlsx workbook of one sheet. */
#pragma once

#include "io/output.h"
#include "record/row.h"

typedef struct Sheet Sheet;

/* It writes to the file of `output`, which it borrows, and begins with a row of the fields' names. */
Sheet *sheet_new(const HfOutput *output, const HfPlan *plan, GError **error);

/* It fails for what a sheet cannot hold. */
bool sheet_add(Sheet *sheet, const HfRow *row, GError **error);

/* Writes the workbook, and frees `sheet`. If it is not `is_wanted`, the file may be anything. */
bool sheet_finish(Sheet *sheet, bool is_wanted, GError **error);
