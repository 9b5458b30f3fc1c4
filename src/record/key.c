#include "record/key.h"

#include "base/reader.h"
#include "value/ordered.h"

static size_t width_of(const HfSchema *schema, const HfType *type) {
    if (schema->key_style == HF_PLAIN_KEY)
        return type->coding->width ? type->coding->width : type->size;
    return type->is_array ? 0 : hf_type_width(type);
}

int hf_key_part_separator(const HfSchema *schema, const HfField *field) {
    if (width_of(schema, &field->type))
        return -1;
    return schema->key_style == HF_PHOENIX_KEY && field->type.is_descending ? 0xFF : 0;
}

static HfSlice read_until(HfReader *in, uint8_t separator) {
    HfSlice part = hf_read_bytes(in, hf_slice_find(in->rest, separator));
    in->rest = hf_slice_skip(in->rest, 1);
    return part;
}

static HfSlice read_plain_part(HfReader *in, const HfType *type, bool is_last) {
    if (is_last)
        return hf_read_bytes(in, in->rest.size);
    return type->coding->kind == HF_TEXT ? read_until(in, 0) : hf_read_bytes(in, hf_ordered_size(in->rest));
}

/* A NULL is a zero byte in either order. */
static HfSlice read_phoenix_part(HfReader *in, uint8_t separator, bool is_last) {
    if (!is_last)
        return read_until(in, in->rest.data[0] ? separator : 0);
    HfSlice part = hf_read_bytes(in, in->rest.size);
    return hf_slice_head(part, part.size - (separator && part.data[part.size - 1] == separator));
}

/* In Phoenix a key is short if parts were added later, and long if a view has parts of its own. */
unsigned hf_key_split(const HfSchema *schema, HfSlice row, HfSlice *parts) {
    bool is_plain = schema->key_style == HF_PLAIN_KEY;
    HfReader in = hf_reader_at(row, schema->salt_buckets > 0);
    unsigned sound = 0;
    for (unsigned i = 0; i < schema->key->len; i++) {
        const HfField *field = schema->key->pdata[i];
        bool is_last = i + 1 == schema->key->len;
        size_t width = width_of(schema, &field->type);
        if (!is_plain && !in.rest.size)
            parts[i] = HF_EMPTY;
        else if (width)
            parts[i] = hf_read_bytes(&in, width);
        else if (is_plain)
            parts[i] = read_plain_part(&in, &field->type, is_last);
        else
            parts[i] = read_phoenix_part(&in, (uint8_t)hf_key_part_separator(schema, field), is_last);
        sound += !in.failed && !(is_plain && is_last && in.rest.size);
    }
    return sound;
}
