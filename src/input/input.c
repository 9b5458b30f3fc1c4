#include "input/input.h"

void hf_input_warn(const HfLines *lines, const HfInputOptions *options, uint64_t line, const char *format,
                   ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments), *where = hf_lines_describe(lines, line),
                    *message = g_strconcat(where, ": ", text, NULL);
    va_end(arguments);
    if (options->warn)
        options->warn(message);
}

static bool next_filled_line(HfLines *lines, HfLine *line, GError **error) {
    bool ok = true;
    do
        ok = hf_lines_next(lines, line, error);
    while (ok && !line->is_end && !hf_trim(line->text).size);
    return ok;
}

/* A title or a comment above cells would pass for the header of a table, and be refused for a false reason.
 */
static bool check_no_title(HfLines *lines, HfLine first, GError **error) {
    HfLine second;
    if (hf_slice_find(first.text, '\t') < first.text.size)
        return true;
    return next_filled_line(lines, &second, error) &&
           (second.is_end ||
            !(hf_tsv_resembles(second.text) || hf_slice_has_prefix(second.text, hf_slice_of("{\""))) ||
            hf_invalid(error, "this is no cell, but the next line is; remove it, or give --format csv") ||
            hf_lines_fail_at(lines, first.number, error));
}

static bool detect_format(HfLines *lines, HfInputFormat *format, GError **error) {
    HfLine line;
    if (!next_filled_line(lines, &line, error))
        return false;
    HfSlice text = hf_trim(line.text);
    if (hf_slice_has_prefix(text, hf_slice_of("```")))
        return hf_invalid(error, "this is a Markdown fence; remove it") ||
               hf_lines_fail_at(lines, line.number, error);
    if (line.is_end || hf_tsv_resembles(line.text))
        *format = HF_INPUT_TSV;
    else
        *format =
            text.data[0] == '{' || hf_slice_is(text, "[") || hf_slice_has_prefix(text, hf_slice_of("[{"))
                ? HF_INPUT_JSONL
                : HF_INPUT_CSV;
    if (*format == HF_INPUT_CSV && !check_no_title(lines, line, error))
        return false;
    hf_lines_rewind(lines);
    return true;
}

static bool read_lines(HfLines *lines, HfInputFormat format, int64_t timestamp, HfCellSink *sink, void *data,
                       GError **error) {
    g_auto(HfBuffer) scratch = {0};
    hf_lines_forget(lines);
    HfLine line;
    for (bool is_first = true; next_filled_line(lines, &line, error); is_first = false) {
        if (line.is_end)
            return true;
        if (is_first && format == HF_INPUT_TSV && hf_tsv_is_header(line.text))
            continue;
        HfCell cell = {.key = {.timestamp = timestamp, .type = HF_PUT}};
        if (!(format == HF_INPUT_TSV ? hf_tsv_parse : hf_jsonl_parse)(line.text, &cell, &scratch, error) ||
            !sink(data, &cell, error))
            return hf_lines_fail_at(lines, line.number, error);
    }
    return false;
}

bool hf_input_read(HfLines *lines, const HfInputOptions *options, HfCellSink *sink, void *data,
                   GError **error) {
    HfInputFormat format = options->format;
    if (format == HF_INPUT_BY_CONTENT && (options->key_column || options->family || options->delimiter ||
                                          options->header_line || options->columns))
        format = HF_INPUT_CSV;
    if (format == HF_INPUT_BY_CONTENT && !detect_format(lines, &format, error))
        return false;
    return format == HF_INPUT_CSV ? hf_csv_read(lines, options, sink, data, error)
                                  : read_lines(lines, format, options->timestamp, sink, data, error);
}
