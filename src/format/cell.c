#include "format/cell.h"

#include "base/parse.h"

/* A raw key, one of Hudi's that ends after its row, or a malformed one. */
bool hf_key_parse_unusual(HfKeyFormat format, HfSlice flat, HfKey *key) {
    HfReader in = hf_reader(flat);
    bool is_raw = format == HF_KEYS_RAW;
    *key = (HfKey){.row = is_raw ? flat : hf_read_bytes(&in, hf_read_u16(&in)),
                   .timestamp = is_raw ? 0 : INT64_MAX,
                   .type = HF_PUT};
    return is_raw || (format == HF_KEYS_HUDI && hf_reader_done(&in));
}

/* Copies `part` to `*out`, and moves that on. */
static inline HfSlice copy_part(uint8_t **out, HfSlice part) {
    hf_copy_bytes(*out, part.data, part.size);
    *out += part.size;
    return hf_slice(*out - part.size, part.size);
}

void hf_put_flat_key(HfBuffer *out, HfKeyFormat format, const HfKey *key) {
    if (format == HF_KEYS_RAW) {
        hf_put(out, key->row);
        return;
    }
    uint16_t row_size = GUINT16_TO_BE((uint16_t)key->row.size);
    uint64_t timestamp = GUINT64_TO_BE((uint64_t)key->timestamp);
    uint8_t *end = hf_buffer_extend(out, hf_key_size(key));
    copy_part(&end, hf_slice(&row_size, sizeof row_size));
    copy_part(&end, key->row);
    *end++ = (uint8_t)key->family.size;
    copy_part(&end, key->family);
    copy_part(&end, key->qualifier);
    copy_part(&end, hf_slice(&timestamp, sizeof timestamp));
    *end = key->type;
}

const HfKey *hf_key_copy(HfKeyCopy *copy, const HfKey *key) {
    copy->bytes.size = 0;
    uint8_t *end = hf_buffer_extend(&copy->bytes, hf_key_size(key));
    HfSlice row = copy_part(&end, key->row), family = copy_part(&end, key->family);
    copy->key = (HfKey){row, family, copy_part(&end, key->qualifier), key->timestamp, key->type};
    return &copy->key;
}

void hf_key_copy_clear(HfKeyCopy *copy) {
    hf_buffer_clear(&copy->bytes);
}

static const char *const type_names[UINT8_MAX + 1] = {
    [HF_MINIMUM] = "Minimum",
    [HF_PUT] = "Put",
    [HF_DELETE] = "Delete",
    [HF_DELETE_FAMILY_VERSION] = "DeleteFamilyVersion",
    [HF_DELETE_COLUMN] = "DeleteColumn",
    [HF_DELETE_FAMILY] = "DeleteFamily",
    [HF_MAXIMUM] = "Maximum",
};

void hf_put_type(HfBuffer *out, uint8_t type) {
    if (type_names[type])
        hf_put_text(out, type_names[type]);
    else
        hf_put_decimal(out, type);
}

bool hf_type_parse(HfSlice name, uint8_t *type) {
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        const char *known = type_names[code];
        if (known && strlen(known) == name.size &&
            !g_ascii_strncasecmp(known, (const char *)name.data, name.size)) {
            *type = (uint8_t)code;
            return true;
        }
    }
    int64_t number = 0;
    bool ok = hf_parse_integer(name, &number) && number >= 0 && number <= UINT8_MAX && !type_names[number];
    *type = (uint8_t)number;
    return ok;
}

void hf_put_column(HfBuffer *out, const HfKey *key) {
    if (!key->family.size && !key->qualifier.size) {
        hf_put_text(out, "value");
        return;
    }
    hf_put(out, key->family);
    hf_put_u8(out, ':');
    hf_put(out, key->qualifier);
}

bool hf_column_parse(HfSlice column, HfKey *key) {
    size_t colon = hf_slice_find(column, ':');
    bool has_colon = colon < column.size;
    key->family = has_colon ? hf_slice_head(column, colon) : HF_EMPTY;
    key->qualifier = hf_slice_skip(column, colon + 1);
    return has_colon || hf_slice_is(column, "value");
}

bool hf_tag_read(HfReader *in, HfTag *tag) {
    if (!in->rest.size)
        return false;
    size_t size = hf_read_u16(in);
    tag->type = hf_read_u8(in);
    tag->value = hf_read_bytes(in, size ? size - 1 : SIZE_MAX);
    return !in->failed;
}

bool hf_tags_are_valid(HfSlice tags) {
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag);)
        continue;
    return !in.failed;
}

bool hf_tags_find(HfSlice tags, uint8_t type, HfSlice *value) {
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag);) {
        if (tag.type == type) {
            *value = tag.value;
            return true;
        }
    }
    return false;
}

void hf_put_tag(HfBuffer *out, HfTag tag) {
    hf_put_u16(out, (uint16_t)(tag.value.size + 1));
    hf_put_u8(out, tag.type);
    hf_put(out, tag.value);
}
