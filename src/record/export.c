#include "record/export.h"

#include "record/sheet.h"
#include "record/text.h"

enum { WRITE_SIZE = 256 << 10 };

bool hf_export_format_parse(const char *name, HfExportFormat *format, GError **error) {
    static const char *const names[HF_EXPORT_FORMATS] = {"csv", "jsonl", "xlsx"};
    for (*format = 0; *format < HF_EXPORT_FORMATS; ++*format)
        if (!g_ascii_strcasecmp(name, names[*format]))
            return true;
    return hf_invalid(error,
                      "the output must end in .csv, .jsonl or .xlsx, or the format must name one of those");
}

static bool export_text(const HfPlan *plan, bool is_csv, HfOutput *output, GError **error) {
    g_auto(HfRecordText) text;
    g_auto(HfBuffer) lines = {0};
    hf_record_text_init(&text, plan, is_csv);
    if (!hf_records_seek(&text.records, HF_WHOLE_RANGE, HF_EMPTY, error))
        return false;
    do {
        lines.size = 0;
        if (!hf_record_text_fill(&text, &lines, WRITE_SIZE, INT64_MAX, error) ||
            !hf_output_write(output, hf_buffer_slice(&lines), error))
            return false;
    } while (text.records.has_record);
    hf_record_text_warn_of_formulas(&text);
    return hf_output_flush(output, error);
}

static bool export_sheet(const HfPlan *plan, const HfOutput *output, GError **error) {
    HfSheet *sheet = hf_sheet_new(output, plan, error);
    if (!sheet)
        return false;
    g_auto(HfRecords) records;
    hf_records_init(&records, plan, false);
    bool ok = hf_records_seek(&records, HF_WHOLE_RANGE, HF_EMPTY, error);
    while (ok && records.has_record)
        ok = hf_records_decode(&records, error) && hf_sheet_add(sheet, &records.row, error) &&
             hf_records_next(&records, error);
    return hf_sheet_finish(sheet, ok, ok ? error : NULL) && ok;
}

bool hf_export(const HfPlan *plan, HfExportFormat format, HfOutput *output, GError **error) {
    return format == HF_EXPORT_XLSX ? export_sheet(plan, output, error)
                                    : export_text(plan, format == HF_EXPORT_CSV, output, error);
}
