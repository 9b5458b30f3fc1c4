/* A line of cells.jsonl. An unknown member is refused, since it is most likely a known one mistyped. */
#include "base/text.h"
#include "input/input.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

static bool is_base64(HfSlice text) {
    size_t letters = text.size;
    while (letters && text.size - letters < 2 && text.data[letters - 1] == '=')
        letters--;
    for (size_t i = 0; i < letters; i++)
        if (!g_ascii_isalnum(text.data[i]) && text.data[i] != '+' && text.data[i] != '/')
            return false;
    return text.size % 4 == 0;
}

static void put_decoded(HfBuffer *out, HfSlice text) {
    int state = 0;
    unsigned saved = 0;
    uint8_t *room = hf_buffer_reserve(out, text.size / 4 * 3 + 3);
    out->size += g_base64_decode_step((const char *)text.data, text.size, room, &state, &saved);
}

/* Removes NAME or NAME_base64 from `object`, and appends its bytes. */
static bool take_bytes(json_t *object, const char *name, bool is_required, HfBuffer *out, GError **error) {
    char encoded_name[sizeof "qualifier_base64"];
    g_snprintf(encoded_name, sizeof encoded_name, "%s_base64", name);
    const json_t *plain = json_object_get(object, name), *encoded = json_object_get(object, encoded_name),
                 *given = plain ? plain : encoded;
    if (!given)
        return !is_required || hf_invalid(error, "\"%s\" is missing", name);
    if (plain && encoded)
        return hf_invalid(error, "both \"%s\" and \"%s\" are given", name, encoded_name);
    if (!json_is_string(given))
        return hf_invalid(error, "\"%s\" must be a string, in quotes", plain ? name : encoded_name);
    HfSlice text = hf_slice(json_string_value(given), json_string_length(given));
    if (encoded && !is_base64(text))
        return hf_invalid(error, "\"%s\" is not base64", encoded_name);
    (plain ? hf_put : put_decoded)(out, text);
    json_object_del(object, plain ? name : encoded_name);
    return true;
}

static bool take_integer(json_t *object, const char *name, int64_t *number, GError **error) {
    const json_t *given = json_object_get(object, name);
    if (!given)
        return true;
    if (!json_is_integer(given))
        return hf_invalid(error, "\"%s\" must be a whole number, with no quotes, point or exponent", name);
    *number = json_integer_value(given);
    json_object_del(object, name);
    return true;
}

static bool take_type(json_t *object, uint8_t *type, GError **error) {
    const json_t *given = json_object_get(object, "type");
    if (given && !(json_is_string(given) &&
                   hf_type_parse(hf_slice(json_string_value(given), json_string_length(given)), type)))
        return hf_invalid(error,
                          "\"type\" must be Put, Delete, DeleteColumn, DeleteFamily or DeleteFamilyVersion");
    json_object_del(object, "type");
    return true;
}

static bool check_all_taken(json_t *object, GError **error) {
    const char *name = json_object_iter_key(json_object_iter(object));
    g_autofree char *shown = name ? hf_excerpt(hf_slice_of(name)) : NULL;
    return !name || hf_invalid(error, "unknown member \"%s\"", shown);
}

/* Programs that write every member of a record give null for those that it lacks. */
static void drop_nulls(json_t *object) {
    for (void *member = json_object_iter(object), *next = NULL; member; member = next) {
        next = json_object_iter_next(object, member);
        if (json_is_null(json_object_iter_value(member)))
            json_object_del(object, json_object_iter_key(member));
    }
}

static bool put_tag(json_t *tag, HfBuffer *out, GError **error) {
    drop_nulls(tag);
    g_auto(HfBuffer) value = {0};
    int64_t type = -1;
    if (json_is_object(tag) &&
        !(take_integer(tag, "type", &type, error) && take_bytes(tag, "value", true, &value, error) &&
          check_all_taken(tag, error)))
        return false;
    if (type < 0 || type > UINT8_MAX || value.size >= UINT16_MAX)
        return hf_invalid(error, "a tag needs a \"type\" from 0 to 255, and a \"value\" of under %d bytes",
                          UINT16_MAX);
    hf_put_tag(out, (HfTag){(uint8_t)type, hf_buffer_slice(&value)});
    return true;
}

static bool take_tags(json_t *object, HfBuffer *out, GError **error) {
    json_t *tags = json_object_get(object, "tags");
    if (tags && !json_is_array(tags))
        return hf_invalid(error, "\"tags\" must be a list");
    for (size_t i = 0; i < json_array_size(tags); i++)
        if (!put_tag(json_array_get(tags, i), out, error))
            return false;
    json_object_del(object, "tags");
    return true;
}

static bool take_parts(json_t *object, HfCell *cell, HfBuffer *scratch, GError **error) {
    static const char *const names[] = {"row", "family", "qualifier", "value"};
    HfSlice *parts[] = {&cell->key.row, &cell->key.family, &cell->key.qualifier, &cell->value, &cell->tags};
    size_t ends[G_N_ELEMENTS(parts)];
    scratch->size = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        bool is_required =
            parts[i] == &cell->key.row || (parts[i] == &cell->value && cell->key.type == HF_PUT);
        if (!(i < G_N_ELEMENTS(names) ? take_bytes(object, names[i], is_required, scratch, error)
                                      : take_tags(object, scratch, error)))
            return false;
        ends[i] = scratch->size;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        *parts[i] = hf_slice_skip(hf_slice(scratch->data, ends[i]), i ? ends[i - 1] : 0);
    return true;
}

bool hf_jsonl_parse(HfSlice line, HfCell *cell, HfBuffer *scratch, GError **error) {
    if (hf_trim(line).data[0] == '[' || hf_slice_is(hf_trim(line), "{"))
        return hf_invalid(error, "expected one whole object a line; `jq -c '.[]'` makes that of a list, and "
                                 "`jq -c` of indented objects");
    json_error_t problem;
    g_autoptr(json_t) object =
        json_loadb((const char *)line.data, line.size, JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, &problem);
    if (!object) {
        g_autofree char *text = hf_escape(hf_slice_of(problem.text));
        return hf_invalid(error, "bad JSON at column %d: %s", problem.column, text);
    }
    drop_nulls(object);
    cell->has_sequence_id = json_object_get(object, "sequence_id");
    return take_type(object, &cell->key.type, error) &&
           take_integer(object, "timestamp", &cell->key.timestamp, error) &&
           take_integer(object, "sequence_id", &cell->sequence_id, error) &&
           take_parts(object, cell, scratch, error) && check_all_taken(object, error);
}
