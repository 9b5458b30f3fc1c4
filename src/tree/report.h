/* A list of facts, as aligned text or as one JSON object, so that summary and summary.json cannot drift
 * apart. */
#pragma once

#include "context/context.h"
#include "format/cell.h"
#include "verify/remarks.h"

typedef struct {
    HfBuffer *out;
    bool is_json;
    HfContext *context;

    /* Private. */
    bool has_facts;
    bool is_in_item, item_has_facts, list_has_items;
    HfBuffer notes, faults;
    GHashTable *listed_faults; /* their messages */
} HfReport;

void hf_report_bytes(HfReport *report, const char *name, HfSlice bytes);
void hf_report_text(HfReport *report, const char *name, const char *text);
void hf_report_number(HfReport *report, const char *name, int64_t number);
void hf_report_flag(HfReport *report, const char *name, bool flag);

/* NULL where there is no such key. */
void hf_report_key(HfReport *report, const char *name, const HfKey *key);

/* A list of items, each of which has the facts that come between its beginning and its end. As text, an item
 * is one line after its `label`. */
void hf_report_begin_list(HfReport *report, const char *name);
void hf_report_begin_item(HfReport *report, const char *label);
void hf_report_end_item(HfReport *report);
void hf_report_end_list(HfReport *report);

/* Says that a fact is unknown; `name` may be NULL if no one fact is. Faults are listed at the end. */
void hf_report_fault(HfReport *report, const char *name, const GError *fault);

/* Adds a line that is no fault. Notes are listed before the faults. */
void hf_report_note(HfReport *report, const char *text);

/* An HfRemarkVisitor for an HfReport. */
void hf_report_remark(const HfRemark *remark, void *report);

void hf_report_finish(HfReport *report);
