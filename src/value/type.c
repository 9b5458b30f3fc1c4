#include "value/type.h"

#include "value/phoenix_array.h"

const HfCoding *hf_coding_find(const HfCoding *list, const char *name) {
    while (list->name && g_ascii_strcasecmp(list->name, name) != 0)
        list++;
    return list->name ? list : NULL;
}

void hf_put_type_name(HfBuffer *out, const HfType *type) {
    hf_put_text(out, type->coding->name);
    if (type->size && type->coding->kind == HF_DECIMAL)
        hf_put_format(out, "(%u,%d)", type->size, type->scale);
    else if (type->size)
        hf_put_format(out, "(%u)", type->size);
    if (type->is_array)
        hf_put_text(out, " ARRAY");
}

size_t hf_type_width(const HfType *type) {
    return type->coding->is_padded ? type->size : type->coding->width;
}

static void invert(HfBuffer *bytes, size_t start) {
    for (size_t i = start; i < bytes->size; i++)
        bytes->data[i] = (uint8_t)~bytes->data[i];
}

/* Phoenix has a rule of its own for a descending BOOLEAN. */
static bool is_inverted(const HfType *type) {
    return type->is_descending && type->coding->kind != HF_BOOLEAN;
}

static bool decode_one(const HfType *type, HfSlice bytes, HfValues *out) {
    if (type->coding->code && !bytes.size)
        return hf_add_null(out);
    if (type->coding->width && bytes.size != type->coding->width)
        return false;
    if (!is_inverted(type))
        return type->coding->decode(type, bytes, out);
    g_auto(HfBuffer) ascending = {0};
    hf_put(&ascending, bytes);
    invert(&ascending, 0);
    return type->coding->decode(type, hf_buffer_slice(&ascending), out);
}

static bool decode_array(const HfType *type, HfSlice bytes, HfValues *out) {
    HfPhoenixArray array;
    if (!hf_phoenix_array_open(&array, bytes, hf_type_width(type)))
        return false;
    bool ok =
        array.count ? hf_add_value(out, (HfValue){.kind = HF_LIST, .count = array.count}) : hf_add_null(out);
    for (uint32_t i = 0; ok && i < array.count; i++)
        ok = hf_phoenix_array_element(&array, i, &bytes) && decode_one(type, bytes, out);
    return ok;
}

bool hf_type_decode(const HfType *type, HfSlice bytes, HfValues *out) {
    return (type->is_array ? decode_array : decode_one)(type, bytes, out);
}

bool hf_type_encode(const HfType *type, HfSlice text, HfBuffer *out) {
    size_t start = out->size;
    if (!hf_type_can_encode(type) || !type->coding->encode(type, text, out))
        return false;
    if (is_inverted(type))
        invert(out, start);
    return true;
}
