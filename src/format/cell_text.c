#include "format/cell_text.h"

#include "base/json.h"
#include "base/text.h"

void hf_put_key_fields(HfBuffer *out, const HfKey *key) {
    hf_put_name(out, key->row);
    hf_put_u8(out, '\t');
    hf_put_field(out, key->family);
    hf_put_u8(out, '\t');
    hf_put_field(out, key->qualifier);
    hf_put_u8(out, '\t');
    hf_put_decimal(out, key->timestamp);
    hf_put_u8(out, '\t');
    hf_put_type(out, key->type);
}

void hf_put_key_members(HfBuffer *out, const HfKey *key) {
    hf_put_json_bytes(out, "row", key->row);
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "family", key->family);
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "qualifier", key->qualifier);
    hf_put_text(out, ",\"timestamp\":");
    hf_put_decimal(out, key->timestamp);
    hf_put_text(out, ",\"type\":\"");
    hf_put_type(out, key->type);
    hf_put_u8(out, '"');
}

static void put_json_tags(HfBuffer *out, HfSlice tags) {
    const char *before = ",\"tags\":[";
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag); before = ",") {
        hf_put_text(out, before);
        hf_put_text(out, "{\"type\":");
        hf_put_decimal(out, tag.type);
        hf_put_u8(out, ',');
        hf_put_json_bytes(out, "value", tag.value);
        hf_put_u8(out, '}');
    }
    hf_put_u8(out, ']');
}

static void put_json(HfBuffer *out, const HfCell *cell) {
    hf_put_u8(out, '{');
    hf_put_key_members(out, &cell->key);
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "value", cell->value);
    if (cell->has_sequence_id) {
        hf_put_text(out, ",\"sequence_id\":");
        hf_put_decimal(out, cell->sequence_id);
    }
    if (cell->tags.size)
        put_json_tags(out, cell->tags);
}

static void put_tsv(HfBuffer *out, const HfCell *cell) {
    hf_put_key_fields(out, &cell->key);
    hf_put_u8(out, '\t');
    hf_put_field(out, cell->value);
}

void hf_put_cell_unended(HfBuffer *out, HfTextFormat format, const HfCell *cell) {
    (format == HF_TEXT_JSONL ? put_json : put_tsv)(out, cell);
}

void hf_put_cell(HfBuffer *out, HfTextFormat format, const HfCell *cell) {
    hf_put_cell_unended(out, format, cell);
    if (format == HF_TEXT_JSONL)
        hf_put_u8(out, '}');
    hf_put_u8(out, '\n');
}

char *hf_key_excerpt(const HfKey *key) {
    g_auto(HfBuffer) column = {0};
    hf_put_column(&column, key);
    g_autofree char *row_text = hf_excerpt(key->row);
    g_autofree char *column_text = hf_excerpt(hf_buffer_slice(&column));
    HfBuffer text = {0};
    hf_put_format(&text, "%s/%s/%" G_GINT64_FORMAT ".", row_text, column_text, key->timestamp);
    hf_put_type(&text, key->type);
    return hf_buffer_steal(&text);
}
