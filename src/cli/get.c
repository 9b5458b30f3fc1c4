#include "base/text.h"
#include "cli/command.h"
#include "input/lines.h"
#include "query/query_cursor.h"

typedef struct {
    Call *call;
    HfCursor *cursor;
    HfTextFormat format;
} Getter;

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

static bool print_row(Getter *getter, HfSlice row, GError **error) {
    HfCursor *cursor = getter->cursor;
    HfBounds bounds;
    bool ok = hf_cursor_seek(cursor, hf_row_range(&bounds, row), error);
    if (ok && !cursor->cell)
        complain_absent(getter->call, row, NULL);
    while (ok && cursor->cell) {
        hf_put_cell(output(), getter->format, cursor->cell);
        ok = output_check(error) && hf_cursor_next(cursor, error);
    }
    return ok;
}

static bool print_value(Getter *getter, HfSlice row, const char *column_text, GError **error) {
    g_auto(HfBuffer) column = {0};
    HfKey key = {.row = row};
    HfBounds bounds;
    if (!unescape_argument(hf_slice_of(column_text), &column, error))
        return false;
    if (!hf_column_parse(hf_buffer_slice(&column), &key))
        return hf_invalid(error, "a column is FAMILY:QUALIFIER, or `value` for a cell that has neither");
    if (!hf_cursor_seek(getter->cursor, hf_column_range(&bounds, &key), error))
        return false;
    if (!getter->cursor->cell)
        complain_absent(getter->call, row, column_text);
    return !getter->cursor->cell || output_raw(getter->cursor->cell->value, error);
}

static bool print_rows(Getter *getter, const char *path, GError **error) {
    g_autoptr(HfLines) lines = hf_lines_open(path, NULL, error);
    if (!lines)
        return false;
    hf_lines_forget(lines);
    g_auto(HfBuffer) row = {0};
    for (HfLine line; hf_lines_next(lines, &line, error); row.size = 0) {
        if (line.is_end)
            return true;
        if (line.text.size &&
            !(unescape_argument(line.text, &row, error) && print_row(getter, hf_buffer_slice(&row), error)))
            return hf_lines_fail_at(lines, line.number, error);
    }
    return false;
}

static bool select_column(HfFilters *filters, const char *column, GError **error) {
    g_auto(HfBuffer) filter = {0};
    hf_put_text(&filter, "column=");
    return !strchr(column, ':') || (unescape_argument(hf_slice_of(column), &filter, error) &&
                                    hf_filters_add(filters, hf_buffer_slice(&filter), error));
}

static bool run(Call *call, GError **error) {
    Getter getter = {.call = call};
    const char *rows = call_flag(call, "rows"), *row_text = call_word(call, 1), *column = call_word(call, 2);
    g_auto(HfBuffer) row = {0};
    if (!rows == !row_text)
        return hf_invalid(error, "give either a ROW or --rows FILE");
    if (!call_text_format(call, &getter.format, error) ||
        (row_text && !unescape_argument(hf_slice_of(row_text), &row, error)))
        return false;
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), NULL, error);
    if (!store)
        return false;
    /* With the column as a filter, the other families stay closed. */
    g_auto(HfFilters) filters = {0};
    if (column && !select_column(&filters, column, error))
        return false;
    G_GNUC_UNUSED g_autoptr(HfCursor) cursor = getter.cursor =
        hf_query_cursor(&(HfQuery){.store = store, .filters = &filters, .choice = HF_CELLS_NEWEST});
    if (rows)
        return print_rows(&getter, rows, error);
    return column ? print_value(&getter, hf_buffer_slice(&row), column, error)
                  : print_row(&getter, hf_buffer_slice(&row), error);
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
