#include "base/text.h"
#include "base/url.h"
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

/* A row, as far as the first piece of its cells. That is all of nearly any row. */
typedef struct {
    HfBuffer row;
    uint64_t line;
    hfile_stream *stream;
    hfile_bytes piece;
    GError *fault;
} Get;

static void get_clear(Get *get) {
    hf_buffer_clear(&get->row);
    g_clear_pointer(&get->stream, hfile_stream_free);
    g_clear_error(&get->fault);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Get, get_clear)

static void begin_row(hfile_source *source, const char *format, Get *get) {
    g_autoptr(GArray) terms = terms_new();
    terms_add(terms, "row=", hf_buffer_slice(&get->row));
    terms_add(terms, "versions=1", HF_EMPTY);
    if (!get->fault &&
        succeeds(hfile_stream_cells(source, query_of(terms), format, &get->stream), &get->fault))
        succeeds(hfile_stream_read(get->stream, &get->piece), &get->fault);
}

static bool print_row(Call *call, Get *get, GError **error) {
    if (!get->fault && !get->piece.size)
        complain_absent(call, hf_buffer_slice(&get->row), NULL);
    return hf_check(get->fault, error) &&
           (!get->piece.size ||
            (output_lines(slice_of(get->piece), error) && print_stream(get->stream, output_lines, error)));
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

/* From a server, many rows are asked for at once. They are printed in the order of the input. */
typedef struct {
    Call *call;
    const char *format;
    HfLines *lines;
    HfJobs *jobs;
    Get gets[HF_MAX_IN_FLIGHT];
} Rows;

static void begin_in_slot(void *data, size_t slot) {
    Rows *rows = data;
    begin_row(rows->call->source, rows->format, &rows->gets[slot]);
}

static bool print_down_to(Rows *rows, size_t left, GError **error) {
    while (hf_jobs_count(rows->jobs) > left) {
        Get *get = &rows->gets[hf_jobs_collect(rows->jobs)];
        if (!print_row(rows->call, get, error))
            return hf_lines_fail_at(rows->lines, get->line, error);
        get_clear(get);
    }
    return true;
}

static bool follow_lines(Rows *rows, size_t most, GError **error) {
    g_autoptr(GError) fault = NULL;
    for (HfLine line; hf_lines_next(rows->lines, &line, &fault) && !line.is_end;) {
        if (!line.text.size)
            continue;
        Get *get = &rows->gets[hf_jobs_free_slot(rows->jobs)];
        *get = (Get){.line = line.number};
        unescape_argument(line.text, &get->row, &get->fault);
        hf_jobs_submit(rows->jobs, 1);
        if (!print_down_to(rows, most - 1, error))
            return false;
    }
    return print_down_to(rows, 0, error) && hf_check(fault, error);
}

static bool print_rows(Call *call, const char *format, const char *path, GError **error) {
    g_autoptr(HfLines) lines = hf_lines_open(path, NULL, error);
    if (!lines)
        return false;
    hf_lines_forget(lines);
    bool is_remote = hf_is_url(call_word(call, 0)) || (call->settings.root && hf_is_url(call->settings.root));
    size_t most = is_remote ? HF_MAX_IN_FLIGHT : 1;
    HfWorkers *workers = hf_workers_new();
    Rows rows = {call, format, .lines = lines};
    rows.jobs = hf_jobs_new(workers, most, is_remote ? HF_MAX_IN_FLIGHT : 0, begin_in_slot, &rows);
    bool ok = follow_lines(&rows, most, error);
    hf_jobs_free(rows.jobs);
    hf_workers_free(workers);
    for (size_t i = 0; i < most; i++)
        get_clear(&rows.gets[i]);
    return ok;
}

static bool run(Call *call, GError **error) {
    const char *rows = call_flag(call, "rows"), *row_text = call_word(call, 1), *column = call_word(call, 2),
               *format = NULL;
    g_auto(Get) get = {0};
    if (!rows == !row_text)
        return hf_invalid(error, "give either a ROW or --rows FILE");
    if (!call_text_format(call, &format, error) ||
        (row_text && !unescape_argument(hf_slice_of(row_text), &get.row, error)) ||
        !call_open(call, call_word(call, 0), false, error))
        return false;
    if (hfile_source_kind(call->source) == HFILE_LOG)
        return hf_invalid(error,
                          "a write-ahead log (WAL) has no order to get from; `hfile scan --row` reads it");
    if (rows)
        return print_rows(call, format, rows, error);
    if (column)
        return print_value(call, hf_buffer_slice(&get.row), column, error);
    begin_row(call->source, format, &get);
    return print_row(call, &get, error);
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
