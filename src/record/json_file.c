#include "record/json_file.h"

#include "base/reader.h"
#include "base/text.h"

void hf_json_file_clear(HfJsonFile *file) {
    hf_buffer_clear(&file->text);
    json_decref(file->root);
}

static bool fail_at_line(const HfJsonFile *file, size_t line, GError **error) {
    g_prefix_error(error, "line %zu: ", line);
    return hf_fail_at(error, file->path, HF_NO_OFFSET);
}

static bool fail_at_offset(const HfJsonFile *file, size_t offset, GError **error) {
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += file->text.data[i] == '\n';
    return fail_at_line(file, line, error);
}

static bool read_text(HfJsonFile *file, HfSlice content, GError **error) {
    HfReader in = hf_reader(content);
    g_autofree char *converted = NULL;
    size_t size = 0;
    if (hf_read_literal(&in, "\xFF\xFE") || hf_read_literal(&in, "\xFE\xFF"))
        converted =
            g_convert((const char *)content.data, (gssize)content.size, "UTF-8", "UTF-16", NULL, &size, NULL);
    in = hf_reader(converted ? hf_slice(converted, size) : content);
    hf_read_literal(&in, "\xEF\xBB\xBF");
    hf_put(&file->text, in.rest);
    const char *text = hf_buffer_text(&file->text), *end = NULL;
    return g_utf8_validate_len(text, file->text.size, &end) ||
           hf_invalid(error, "the byte 0x%02X is not UTF-8 text; save the file as UTF-8", (uint8_t)*end) ||
           fail_at_offset(file, (size_t)(end - text), error);
}

bool hf_json_file_parse(HfJsonFile *file, HfSlice content, const char *path, GError **error) {
    json_error_t fault;
    file->path = path;
    if (!read_text(file, content, error))
        return false;
    file->root = json_loads(hf_buffer_text(&file->text), JSON_REJECT_DUPLICATES, &fault);
    if (file->root)
        return true;
    g_autofree char *cause = hf_escape(hf_slice_of(fault.text));
    hf_error_set(error, HF_ERROR_INVALID, "malformed JSON: %s", cause);
    return fail_at_line(file, (size_t)MAX(fault.line, 1), error);
}

/* The text is known to be sound JSON. */
static const char *end_of_string(const char *letter) {
    for (letter++; *letter != '"'; letter++)
        letter += *letter == '\\';
    return letter + 1;
}

static bool is_member_named(const char *start, const char *end, const char *name) {
    json_auto_t *string = json_loadb(start, (size_t)(end - start), JSON_DECODE_ANY, NULL);
    return end[strspn(end, " \t\r\n")] == ':' && g_strcmp0(json_string_value(string), name) == 0;
}

/* jansson keeps no positions, so the text is walked again. */
bool hf_json_file_fail_at(const HfJsonFile *file, const char *const *names, GError **error) {
    const char *text = (const char *)file->text.data, *found = text;
    size_t depth = 0, matched = 0;
    for (const char *letter = text; *letter && names[matched] && (!matched || depth >= matched);) {
        const char *next = *letter == '"' ? end_of_string(letter) : letter + 1;
        if (*letter == '"' && depth == matched + 1 && is_member_named(letter, next, names[matched])) {
            found = letter;
            matched++;
        } else if (*letter == ',' && depth == matched) {
            break;
        }
        depth += (*letter == '{' || *letter == '[') - (*letter == '}' || *letter == ']');
        letter = next;
    }
    return fail_at_offset(file, (size_t)(found - text), error);
}
