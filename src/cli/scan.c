#include "cli/command.h"

static const Flag log_flags[] = {
    {"table", "NAME", "of a log: this table's cells", false},
    {"region", "NAME", "of a log: this region's cells", false},
    {0},
};

static bool print_count(hfile_source *source, hfile_query query, GError **error) {
    uint64_t count = 0;
    if (!succeeds(hfile_source_count(source, query, &count), error))
        return false;
    hf_put_format(output(), "%" PRIu64 "\n", count);
    return true;
}

static bool run(Call *call, GError **error) {
    g_autoptr(GArray) terms = terms_new();
    g_autoptr(hfile_stream) stream = NULL;
    const char *format = NULL;
    if (!call_add_terms(call, filter_flags, terms, error) || !call_add_terms(call, log_flags, terms, error) ||
        !call_text_format(call, &format, error))
        return false;
    hfile_source *source = call_open(call, call_word(call, 0), false, error);
    if (!source)
        return false;
    if (hfile_source_kind(source) == HFILE_STORE && (call_flag(call, "table") || call_flag(call, "region")))
        return hf_invalid(error, "--table and --region are for a write-ahead log; -o table merges a table");
    if (call_flag(call, "count"))
        return print_count(source, query_of(terms), error);
    return succeeds(hfile_stream_cells(source, query_of(terms), format, &stream), error) &&
           print_stream(stream, output_lines, error);
}

static const Flag flags[] = {{"count", NULL, "print only the number of cells", false}, {0}};

const Command scan_command = {
    .name = "scan",
    .usage = "SOURCE [FILTER...] [--count]",
    .summary = "Prints stored cells, delete markers too; with --versions, what an HBase client would see.",
    .example = "hfile scan people.hfile --prefix user004 --column cf:email --versions 1",
    .least_words = 1,
    .most_words = 1,
    .flags = {filter_flags, log_flags, flags, format_flags},
    .run = run,
};
