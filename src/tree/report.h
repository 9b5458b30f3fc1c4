/* A list of facts, as aligned text or as one JSON object, so that summary and summary.json cannot drift
 * apart. */
#pragma once

#include "context/context.h"
#include "format/cell.h"

typedef struct {
    HfBuffer *out;
    bool is_json;
    HfContext *context;

    /* Private. */
    bool has_facts;
    HfBuffer notes, faults;
    GHashTable *listed_faults; /* their messages */
} HfReport;

void hf_report_bytes(HfReport *report, const char *name, HfSlice bytes);
void hf_report_text(HfReport *report, const char *name, const char *text);
void hf_report_number(HfReport *report, const char *name, int64_t number);
void hf_report_flag(HfReport *report, const char *name, bool flag);

/* NULL where there is no such key. */
void hf_report_key(HfReport *report, const char *name, const HfKey *key);

/* Says that a fact is unknown; `name` may be NULL if no one fact is. Faults are listed at the end. */
void hf_report_fault(HfReport *report, const char *name, const GError *fault);

/* Adds a line that is no fault. Notes are listed before the faults. */
void hf_report_note(HfReport *report, const char *text);

void hf_report_finish(HfReport *report);
