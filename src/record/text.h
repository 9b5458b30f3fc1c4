/* All the records of a plan as lines of text. It belongs to one thread at a time. */
#pragma once

#include "record/records.h"

typedef struct {
    HfRecords records;
    bool is_csv, owes_header;
    bool has_formula; /* a spreadsheet would take some text so far for one */
} HfRecordText;

/* CSV needs a plan with fixed fields. Seek the records next. */
void hf_record_text_init(HfRecordText *text, const HfPlan *plan, bool is_csv);
void hf_record_text_clear(HfRecordText *text);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfRecordText, hf_record_text_clear)

/* Appends whole lines until `out` has grown by `wanted` bytes, or the monotonic time is `deadline`. Appends
 * nothing only at the end. What it appended before a failure is sound. */
bool hf_record_text_fill(HfRecordText *text, HfBuffer *out, size_t wanted, int64_t deadline, GError **error);

void hf_record_text_warn_of_formulas(const HfRecordText *text);
