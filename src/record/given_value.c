#include "record/given_value.h"

#include "base/text.h"
#include "value/text.h"

#include <jansson.h>

/* Empty text is NULL. */
static bool read_one(const HfType *type, HfSlice text, HfBuffer *stored, HfValues *values) {
    stored->size = 0;
    return text.size
               ? hf_type_encode(type, text, stored) && hf_type_decode(type, hf_buffer_slice(stored), values)
               : hf_add_null(values);
}

static bool read_element(const HfType *type, const json_t *element, HfValues *values) {
    g_auto(HfBuffer) stored = {0};
    if (json_is_string(element))
        return read_one(type, hf_slice(json_string_value(element), json_string_length(element)), &stored,
                        values);
    char *text = json_dumps(element, JSON_ENCODE_ANY);
    bool ok = read_one(type, json_is_null(element) ? HF_EMPTY : hf_slice_of(text), &stored, values);
    free(text);
    return ok;
}

/* JSON has many spellings of one list. */
static bool read_array(HfType type, HfSlice text, HfValues *values) {
    json_auto_t *list = json_loadb((const char *)text.data, text.size, JSON_ALLOW_NUL, NULL);
    bool ok = json_is_array(list) &&
              hf_add_value(values, (HfValue){.kind = HF_LIST, .count = (uint32_t)json_array_size(list)});
    type.is_array = false;
    for (size_t i = 0; ok && i < json_array_size(list); i++)
        ok = read_element(&type, json_array_get(list, i), values);
    return ok;
}

bool hf_field_read_value(const HfField *field, HfSlice text, HfBuffer *usual, HfBuffer *stored,
                         GError **error) {
    g_auto(HfValues) value = {0};
    stored->size = usual->size = 0;
    if (!text.size || !field->type.coding->encode) {
        hf_put(usual, text);
        return true;
    }
    if (field->type.is_array ? read_array(field->type, text, &value)
                             : read_one(&field->type, text, stored, &value)) {
        hf_put_value_text(usual, &value, 0);
        return true;
    }
    g_auto(HfBuffer) type = {0};
    g_autofree char *shown = hf_excerpt(text), *name = hf_excerpt(hf_slice_of(field->name));
    hf_put_field_type(&type, field);
    return hf_invalid(error, "\"%s\" is no value of field %s, whose type is %s", shown, name,
                      hf_buffer_text(&type));
}
