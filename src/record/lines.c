#include "record/lines.h"

#include "value/text.h"

void hf_put_record_json(HfBuffer *out, const HfRow *row) {
    const GArray *shown = row->plan->shown;
    size_t number = 0;
    for (unsigned i = 0; i < shown->len; i++) {
        hf_put_u8(out, i ? ',' : '{');
        hf_put_text(out, hf_planned_field(shown, i)->json_name);
        number = hf_put_value_json(out, &row->values, number);
    }
    for (size_t i = 0; i < 2 * (size_t)row->other_count; i++) {
        hf_put_u8(out, i % 2 ? ':' : ',');
        number = hf_put_value_json(out, &row->values, number);
    }
    hf_put_text(out, "}\n");
}

static bool needs_quotes(HfSlice text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] == '"' || text.data[i] == ',' || text.data[i] == '\r' || text.data[i] == '\n')
            return true;
    return !text.size;
}

/* Quotes what lies in `out` from `start` on, if it needs that. Empty text does, to differ from NULL. */
static void quote_from(HfBuffer *out, size_t start) {
    if (!needs_quotes(hf_slice_skip(hf_buffer_slice(out), start)))
        return;
    g_auto(HfBuffer) copy = {0};
    HfSlice text = hf_buffer_set(&copy, hf_slice_skip(hf_buffer_slice(out), start));
    out->size = start;
    hf_put_u8(out, '"');
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '"')
            hf_put_u8(out, '"');
        hf_put_u8(out, text.data[i]);
    }
    hf_put_u8(out, '"');
}

static bool is_formula_from(const HfBuffer *out, size_t start) {
    return out->size > start && out->data[start] && strchr("=+-@\t\r", out->data[start]);
}

bool hf_put_record_csv(HfBuffer *out, const HfRow *row) {
    unsigned count = row->plan->shown->len;
    bool has_formula = false;
    for (size_t i = 0, number = 0; i < count; i++) {
        HfValueKind kind = hf_value_at(&row->values, number)->kind;
        size_t start = out->size;
        number = hf_put_value_text(out, &row->values, number);
        has_formula |= (kind == HF_TEXT || kind == HF_BINARY) && is_formula_from(out, start);
        /* Readers pass over an empty line. */
        if (kind != HF_NULL || count == 1)
            quote_from(out, start);
        hf_put_text(out, i + 1 < count ? "," : "\r\n");
    }
    return has_formula;
}

bool hf_put_csv_header(HfBuffer *out, const HfPlan *plan) {
    bool has_formula = false;
    for (unsigned i = 0; hf_planned_field(plan->shown, i); i++) {
        size_t start = out->size;
        hf_put_text(out, hf_planned_field(plan->shown, i)->field->name);
        has_formula |= is_formula_from(out, start);
        quote_from(out, start);
        hf_put_text(out, hf_planned_field(plan->shown, i + 1) ? "," : "\r\n");
    }
    return has_formula;
}
