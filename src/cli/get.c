#include "base/text.h"
#include "cli/command.h"
#include "input/lines.h"

static void complain_absent(Call *call, HfSlice row, const char *column) {
    g_autofree char *shown = hf_excerpt(row);
    g_autofree char *column_shown = column ? hf_excerpt(hf_slice_of(column)) : NULL;
    output_flush(NULL);
    if (column)
        say("no column %s in row %s", column_shown, shown);
    else
        say("no row %s", shown);
    call->status = MAX(call->status, EXIT_NEGATIVE);
}

static bool print_row(Call *call, const char *format, HfSlice row, GError **error) {
    g_autoptr(GArray) terms = terms_new();
    g_autoptr(hfile_stream) stream = NULL;
    uint64_t size = 0;
    terms_add(terms, "row=", row);
    terms_add(terms, "versions=1", HF_EMPTY);
    if (!succeeds(hfile_stream_cells(call->source, query_of(terms), format, &stream), error) ||
        !print_stream(stream, output_lines, &size, error))
        return false;
    if (!size)
        complain_absent(call, row, NULL);
    return true;
}

static bool print_value(Call *call, HfSlice row, const char *column_text, GError **error) {
    g_auto(HfBuffer) column = {0};
    g_auto(hfile_bytes) value = {0};
    HfKey key = {0};
    if (!unescape_argument(hf_slice_of(column_text), &column, error))
        return false;
    if (!hf_column_parse(hf_buffer_slice(&column), &key))
        return hf_invalid(error, "a column is FAMILY:QUALIFIER, or `value` for a cell that has neither");
    hfile_status status =
        hfile_source_get(call->source, bytes_of(row), bytes_of(key.family), bytes_of(key.qualifier), &value);
    if (status == HFILE_NOT_FOUND)
        complain_absent(call, row, column_text);
    return status == HFILE_NOT_FOUND || (succeeds(status, error) && output_raw(slice_of(value), error));
}

static bool print_rows(Call *call, const char *format, const char *path, GError **error) {
    g_autoptr(HfLines) lines = hf_lines_open(path, NULL, error);
    if (!lines)
        return false;
    hf_lines_forget(lines);
    g_auto(HfBuffer) row = {0};
    for (HfLine line; hf_lines_next(lines, &line, error); row.size = 0) {
        if (line.is_end)
            return true;
        if (line.text.size && !(unescape_argument(line.text, &row, error) &&
                                print_row(call, format, hf_buffer_slice(&row), error)))
            return hf_lines_fail_at(lines, line.number, error);
    }
    return false;
}

static bool run(Call *call, GError **error) {
    const char *rows = call_flag(call, "rows"), *row_text = call_word(call, 1), *column = call_word(call, 2),
               *format = NULL;
    g_auto(HfBuffer) row = {0};
    if (!rows == !row_text)
        return hf_invalid(error, "give either a ROW or --rows FILE");
    if (!call_text_format(call, &format, error) ||
        (row_text && !unescape_argument(hf_slice_of(row_text), &row, error)) ||
        !call_open(call, call_word(call, 0), false, error))
        return false;
    if (hfile_source_kind(call->source) == HFILE_LOG)
        return hf_invalid(error,
                          "a write-ahead log (WAL) has no order to get from; `hfile scan --row` reads it");
    if (rows)
        return print_rows(call, format, rows, error);
    return column ? print_value(call, hf_buffer_slice(&row), column, error)
                  : print_row(call, format, hf_buffer_slice(&row), error);
}

static const Flag flags[] = {{"rows", "FILE", "get one row a line of FILE; - is standard input", false}, {0}};

const Command get_command = {
    .name = "get",
    .usage = "SOURCE (ROW [COLUMN] | --rows FILE)",
    .summary =
        "Prints one value's exact bytes, or a row's visible cells. The status is 1 if any row is absent.",
    .example = "hfile get people.hfile user0042 cf:email",
    .least_words = 1,
    .most_words = 3,
    .flags = {flags, format_flags},
    .run = run,
};
