#include "tree/report.h"

#include "base/json.h"
#include "base/text.h"
#include "format/cell_text.h"

static void separate(HfReport *report) {
    if (report->is_in_item) {
        hf_put_text(report->out, !report->item_has_facts ? "" : report->is_json ? "," : " ");
        report->item_has_facts = true;
        return;
    }
    if (report->is_json)
        hf_put_text(report->out, report->has_facts ? ",\n  " : "{\n  ");
    else if (report->has_facts)
        hf_put_u8(report->out, '\n');
    report->has_facts = true;
}

static void begin_fact(HfReport *report, const char *name) {
    separate(report);
    hf_put_format(report->out, report->is_json ? "\"%s\":" : report->is_in_item ? "%s=" : "%-20s ", name);
}

static void put_word(HfReport *report, const char *name, const char *json, const char *text) {
    begin_fact(report, name);
    hf_put_text(report->out, report->is_json ? json : text);
}

void hf_report_bytes(HfReport *report, const char *name, HfSlice bytes) {
    if (report->is_json) {
        separate(report);
        hf_put_json_bytes(report->out, name, bytes);
    } else {
        begin_fact(report, name);
        hf_put_field(report->out, bytes);
    }
}

void hf_report_text(HfReport *report, const char *name, const char *text) {
    hf_report_bytes(report, name, hf_slice_of(text));
}

void hf_report_number(HfReport *report, const char *name, int64_t number) {
    begin_fact(report, name);
    hf_put_decimal(report->out, number);
}

void hf_report_flag(HfReport *report, const char *name, bool flag) {
    put_word(report, name, flag ? "true" : "false", flag ? "yes" : "no");
}

void hf_report_key(HfReport *report, const char *name, const HfKey *key) {
    put_word(report, name, key ? "{" : "null", key ? "" : "none");
    if (key && report->is_json) {
        hf_put_key_members(report->out, key);
        hf_put_u8(report->out, '}');
    } else if (key) {
        hf_put_key_fields(report->out, key);
    }
}

void hf_report_begin_list(HfReport *report, const char *name) {
    if (report->is_json)
        put_word(report, name, "[", "");
    report->list_has_items = false;
}

void hf_report_begin_item(HfReport *report, const char *label) {
    if (report->is_json)
        hf_put_text(report->out, report->list_has_items ? ",\n    {" : "\n    {");
    else
        begin_fact(report, label);
    report->is_in_item = report->list_has_items = true;
    report->item_has_facts = false;
}

void hf_report_end_item(HfReport *report) {
    hf_put_text(report->out, report->is_json ? "}" : "");
    report->is_in_item = false;
}

void hf_report_end_list(HfReport *report) {
    hf_put_text(report->out, report->is_json ? "]" : "");
}

static void add_line(const HfReport *report, HfBuffer *lines, const char *label, const char *message) {
    if (report->is_json) {
        hf_put_text(lines, lines->size ? ",\n    {" : "\n    {");
        hf_put_json_bytes(lines, "message", hf_slice_of(message));
        hf_put_u8(lines, '}');
    } else {
        hf_put_format(lines, "\n%-20s %s", label, message);
    }
}

void hf_report_note(HfReport *report, const char *text) {
    add_line(report, &report->notes, "note", text);
}

void hf_report_fault(HfReport *report, const char *name, const GError *fault) {
    if (name)
        put_word(report, name, "null", "unknown");
    if (!report->listed_faults)
        report->listed_faults = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (g_hash_table_add(report->listed_faults, g_strdup(fault->message)))
        add_line(report, &report->faults, "fault", fault->message);
    hf_context_report(report->context, fault);
}

void hf_report_remark(const HfRemark *remark, void *report) {
    if (remark->level == HF_REMARK_FAULT)
        hf_report_fault(report, NULL, remark->what);
    else
        hf_report_note(report, remark->what->message);
}

static void put_lines(HfReport *report, const char *name, HfBuffer *lines) {
    if (report->is_json)
        put_word(report, name, "[", "");
    hf_put(report->out, hf_buffer_slice(lines));
    hf_put_text(report->out, report->is_json ? "]" : "");
    hf_buffer_clear(lines);
}

void hf_report_finish(HfReport *report) {
    if (report->notes.size)
        put_lines(report, "notes", &report->notes);
    put_lines(report, "faults", &report->faults);
    hf_put_text(report->out, report->is_json ? "\n}\n" : "\n");
    g_clear_pointer(&report->listed_faults, g_hash_table_unref);
}
