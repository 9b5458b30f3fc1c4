/* For the subcommands that read a source. */
#include "cli/command.h"

const Flag filter_flags[] = {
    {"from", "ROW", "begin at this row", false},
    {"to", "ROW", "end before this row", false},
    {"prefix", "BYTES", "rows that begin so", false},
    {"row", "ROW", "this row alone", false},
    {"at", "TIME", "the data as it stood then (milliseconds or ISO 8601)", false},
    {"undelete", "TIME", "ignore delete markers from then on", false},
    {"asof", "TIME", "HBase's time range: later markers still hide cells", false},
    {"versions", "N", "visible Puts only, N a column", false},
    {"column", "FAMILY[:Q]", "this family or column; may be repeated", true},
    {"reverse", NULL, "rows in descending order", false},
    {"limit", "N", "the first N rows", false},
    {0},
};

const Flag format_flags[] = {{"format", "FORMAT", "tsv (the default) or jsonl", false}, {0}};

bool succeeds(hfile_status status, GError **error) {
    HfErrorCode code = status == HFILE_NOT_FOUND ? HF_ERROR_NOT_FOUND
                       : status == HFILE_DAMAGED ? HF_ERROR_DAMAGED
                                                 : HF_ERROR_IO;
    return status == HFILE_OK || hf_fail(error, code, "%s", hfile_error());
}

static void listen(G_GNUC_UNUSED void *unused, hfile_level level, const char *message) {
    say("%s: %s", level == HFILE_NOTE ? "note" : "warning", message);
}

hfile_source *call_open(Call *call, const char *location, bool is_quiet, GError **error) {
    progress_follow(NULL, NULL);
    g_clear_pointer(&call->source, hfile_source_free);
    if (succeeds(hfile_source_open(location, hf_buffer_text(&call->options), is_quiet ? NULL : listen, NULL,
                                   &call->source),
                 error))
        progress_follow(call->source, "cells");
    return call->source;
}

GArray *terms_new(void) {
    GArray *terms = g_array_new(FALSE, FALSE, sizeof(hfile_bytes));
    g_array_set_clear_func(terms, (GDestroyNotify)bytes_clear);
    return terms;
}

void terms_add(GArray *terms, const char *name, HfSlice value) {
    HfBuffer term = {0};
    hf_put_text(&term, name);
    hf_put(&term, value);
    hfile_bytes bytes = {.size = term.size};
    bytes.data = hf_buffer_steal(&term);
    g_array_append_val(terms, bytes);
}

static bool add_given(GArray *terms, const Given *given, GError **error) {
    g_auto(HfBuffer) value = {0};
    hf_put_text(&value, given->flag->value ? "=" : "");
    if (!unescape_argument(hf_slice_of(given->value), &value, error))
        return false;
    terms_add(terms, given->flag->name, hf_buffer_slice(&value));
    return true;
}

bool call_add_terms(const Call *call, const Flag *flags, GArray *terms, GError **error) {
    for (unsigned i = 0; i < call->given->len; i++) {
        const Given *given = &g_array_index(call->given, Given, i);
        for (const Flag *flag = flags; flag->name; flag++)
            if (flag == given->flag && !add_given(terms, given, error))
                return false;
    }
    return true;
}

bool call_text_format(const Call *call, const char **format, GError **error) {
    *format = call_flag(call, "format") ? call_flag(call, "format") : "tsv";
    return !g_ascii_strcasecmp(*format, "tsv") || !g_ascii_strcasecmp(*format, "jsonl") ||
           hf_invalid(error, "bad --format: expected tsv or jsonl");
}

bool print_stream(hfile_stream *stream, bool (*print)(HfSlice, GError **), GError **error) {
    for (hfile_bytes piece;
         succeeds(hfile_stream_read(stream, &piece), error) && print(slice_of(piece), error);) {
        if (!piece.size)
            return true;
    }
    return false;
}

void call_complain(Call *call, const GError *fault) {
    output_flush(NULL);
    say("%s", fault->message);
    call->status = MAX(call->status, hf_error_is(fault, HF_ERROR_NOT_FOUND) ? EXIT_NEGATIVE : EXIT_ERROR);
}
