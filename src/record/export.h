/* Writes all the records of a plan to a file. */
#pragma once

#include "io/output.h"
#include "record/plan.h"

typedef enum { HF_EXPORT_CSV, HF_EXPORT_JSONL, HF_EXPORT_XLSX, HF_EXPORT_FORMATS } HfExportFormat;

/* By its name, in any letter case. */
bool hf_export_format_parse(const char *name, HfExportFormat *format, GError **error);

/* The caller commits `output`. All but JSON Lines need a plan with fixed fields. */
bool hf_export(const HfPlan *plan, HfExportFormat format, HfOutput *output, GError **error);
