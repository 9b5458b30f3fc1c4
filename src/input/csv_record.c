#include "input/csv_record.h"

#include "base/limits.h"
#include "base/reader.h"

typedef struct {
    size_t start, end;
    bool is_quoted;
} Field;

void hf_record_clear(HfRecord *record) {
    hf_buffer_clear(&record->bytes);
    hf_buffer_clear(&record->fields);
}

HfSlice hf_record_field(const HfRecord *record, size_t number) {
    const Field *fields = (const Field *)record->fields.data;
    return number < record->count
               ? hf_slice_skip(hf_slice(record->bytes.data, fields[number].end), fields[number].start)
               : HF_EMPTY;
}

void hf_record_set_list(HfRecord *record, const char *list) {
    HfSlice text = hf_buffer_set(&record->bytes, hf_slice_of(list));
    record->is_end = false;
    record->count = record->fields.size = 0;
    for (Field field = {0}; field.start <= text.size; field.start = field.end + 1, record->count++) {
        field.end = field.start + hf_slice_find(hf_slice_skip(text, field.start), ',');
        hf_put(&record->fields, hf_slice(&field, sizeof field));
    }
}

void hf_record_unspace(HfRecord *record) {
    Field *fields = (Field *)record->fields.data;
    for (size_t i = 1; i < record->count; i++)
        fields[i].start += !fields[i].is_quoted;
}

size_t hf_record_width(const HfRecord *record) {
    size_t width = record->count;
    while (width && !hf_trim(hf_record_field(record, width - 1)).size)
        width--;
    return width;
}

/* A quoted field goes on over line ends, which stay in it as they are. */
static bool read_quoted(HfLines *lines, HfLine *line, HfReader *in, HfBuffer *out, GError **error) {
    for (;;) {
        hf_put(out, hf_read_bytes(in, hf_slice_find(in->rest, '"')));
        if (hf_read_literal(in, "\"\"")) {
            hf_put_u8(out, '"');
        } else if (hf_read_literal(in, "\"")) {
            return true;
        } else {
            hf_put(out, line->ending);
            if (!hf_lines_next(lines, line, error))
                return false;
            if (line->is_end || out->size > HF_MAX_LINE_SIZE)
                return hf_invalid(
                    error, "a quote is not closed before the end of the input, or the line length limit");
            *in = hf_reader(line->text);
        }
    }
}

static bool read_field(HfLines *lines, HfLine *line, HfReader *in, char delimiter, HfBuffer *out,
                       bool *is_quoted, GError **error) {
    HfSlice bare = hf_slice_head(in->rest, hf_slice_find(in->rest, (uint8_t)delimiter));
    *is_quoted = hf_slice_has_prefix(hf_trim(bare), hf_slice_of("\""));
    if (!*is_quoted) {
        hf_put(out, hf_read_bytes(in, bare.size));
        return true;
    }
    hf_read_bytes(in, hf_slice_find(bare, '"') + 1);
    if (!read_quoted(lines, line, in, out, error))
        return false;
    return !hf_trim(hf_read_bytes(in, hf_slice_find(in->rest, (uint8_t)delimiter))).size ||
           hf_invalid(error, "text follows a closing quote; within quotes, write a quote as two");
}

static bool read_fields(HfLines *lines, HfLine *line, char delimiter, HfRecord *record, GError **error) {
    HfReader in = hf_reader(line->text);
    record->begins_with_quote = hf_slice_has_prefix(line->text, hf_slice_of("\""));
    bool has_space = false, lacks_space = false;
    do {
        Field field = {.start = record->bytes.size};
        if (record->count && in.rest.size) {
            has_space |= in.rest.data[0] == ' ';
            lacks_space |= in.rest.data[0] != ' ' && in.rest.data[0] != '"';
        }
        record->is_spaced = has_space && !lacks_space;
        if (!read_field(lines, line, &in, delimiter, &record->bytes, &field.is_quoted, error))
            return false;
        if (record->fields.size > HF_MAX_LINE_SIZE)
            return hf_invalid(error, "the record's fields are over the line length limit");
        field.end = record->bytes.size;
        hf_put(&record->fields, hf_slice(&field, sizeof field));
        record->count++;
    } while (hf_read_bytes(&in, 1).size);
    return true;
}

bool hf_record_read(HfLines *lines, char delimiter, uint64_t first_line, HfRecord *record, GError **error) {
    do {
        HfLine line;
        if (!hf_lines_next(lines, &line, error))
            return false;
        record->line = line.number;
        record->is_end = line.is_end;
        record->count = record->bytes.size = record->fields.size = 0;
        if (!line.is_end && line.number >= first_line && !read_fields(lines, &line, delimiter, record, error))
            return hf_lines_fail_at(lines, record->line, error);
    } while (!record->is_end && !hf_record_width(record));
    return true;
}
