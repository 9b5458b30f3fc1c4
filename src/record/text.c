#include "record/text.h"

#include "record/lines.h"

enum { RECORDS_BETWEEN_CLOCKS = 16 };

void hf_record_text_init(HfRecordText *text, const HfPlan *plan, bool is_csv) {
    *text = (HfRecordText){.is_csv = is_csv, .owes_header = is_csv};
    hf_records_init(&text->records, plan, false);
}

void hf_record_text_clear(HfRecordText *text) {
    hf_records_clear(&text->records);
}

bool hf_record_text_fill(HfRecordText *text, HfBuffer *out, size_t wanted, int64_t deadline, GError **error) {
    HfRecords *records = &text->records;
    if (text->owes_header)
        text->has_formula = hf_put_csv_header(out, records->row.plan);
    text->owes_header = false;
    for (size_t end = out->size + wanted; records->has_record && out->size < end;) {
        if (!hf_records_decode(records, error))
            return false;
        if (text->is_csv)
            text->has_formula |= hf_put_record_csv(out, &records->row);
        else
            hf_put_record_json(out, &records->row);
        if (!hf_records_next(records, error))
            return false;
        if (records->done % RECORDS_BETWEEN_CLOCKS == 0 && g_get_monotonic_time() > deadline)
            break;
    }
    return true;
}

void hf_record_text_warn_of_formulas(const HfRecordText *text) {
    if (text->has_formula)
        hf_context_warn(text->records.row.plan->store->context,
                        "some text begins with =, +, - or @, which a spreadsheet takes for a formula; in "
                        ".xlsx it stays text");
}
