#include "base/parse.h"
#include "cli/command.h"
#include "input/input.h"

static bool parse_format(const char *name, HfInputFormat *format, GError **error) {
    static const char *const names[] = {
        [HF_INPUT_TSV] = "tsv", [HF_INPUT_JSONL] = "jsonl", [HF_INPUT_CSV] = "csv"};
    for (*format = HF_INPUT_TSV; *format < G_N_ELEMENTS(names); ++*format)
        if (!g_ascii_strcasecmp(name, names[*format]))
            return true;
    return hf_invalid(error, "bad --format: expected tsv, jsonl or csv");
}

static bool parse_delimiter(const char *text, char *delimiter, GError **error) {
    bool is_tab = g_str_equal(text, "tab") || g_str_equal(text, "\\t");
    *delimiter = (char)(is_tab ? '\t' : text[0]);
    return is_tab || (strlen(text) == 1 && !strchr("\"\r\n", text[0])) ||
           hf_invalid(error, "bad --delimiter: expected one character, or `tab`");
}

static bool parse_line_number(const char *text, uint64_t *line, GError **error) {
    int64_t number = 0;
    bool ok = hf_parse_integer(hf_slice_of(text), &number) && number > 0;
    *line = (uint64_t)number;
    return ok || hf_invalid(error, "bad --header-line: expected a line number, counted from 1");
}

static void warn(const char *message) {
    say("warning: %s", message);
}

static bool parse_input_flags(const Call *call, HfInputOptions *input, GError **error) {
    const char *format = call_flag(call, "format"), *time = call_flag(call, "timestamp"),
               *delimiter = call_flag(call, "delimiter"), *header_line = call_flag(call, "header-line");
    input->key_column = call_flag(call, "key");
    input->family = call_flag(call, "family");
    input->columns = call_flag(call, "columns");
    input->names_are_qualifiers = call_flag(call, "qualifiers");
    input->warn = warn;
    if (input->names_are_qualifiers && !input->family)
        return hf_invalid(error, "--qualifiers needs --family");
    return (!format || parse_format(format, &input->format, error)) &&
           (!time || hf_parse_time(hf_slice_of(time), &input->timestamp, error)) &&
           (!delimiter || parse_delimiter(delimiter, &input->delimiter, error)) &&
           (!header_line || parse_line_number(header_line, &input->header_line, error));
}

static bool run(Call *call, GError **error) {
    g_auto(HfWriteOptions) options;
    hf_write_options_init(&options);
    const char *out = call_word(call, 0), *path = call_word(call, 1) ? call_word(call, 1) : "-";
    g_autoptr(HfCreation) creation = call_start_creation(call, out, &options, error);
    HfInputOptions input = {.timestamp = options.layout.keys == HF_KEYS_RAW ? 0 : g_get_real_time() / 1000};
    if (!creation || !check_spares_input(out, path, "the input itself", error) ||
        !parse_input_flags(call, &input, error))
        return false;
    hf_context_doubt_time(call->context, "--timestamp", input.timestamp);
    g_autoptr(HfLines) lines = hf_lines_open(path, call_flag(call, "charset"), error);
    Destination destination = call_destination(call, creation);
    return lines && hf_input_read(lines, &input, destination_add, &destination, error) &&
           destination_finish(&destination, error);
}

static const Flag flags[] = {
    {"format", "FORMAT", "tsv, jsonl or csv (by content)", false},
    {"charset", "NAME", "of input that is not UTF-8 or UTF-16, such as windows-1252", false},
    {"timestamp", "TIME", "for cells that have none (now)", false},
    {"key", "NAME", "CSV: the column of row keys (the first)", false},
    {"family", "NAME", "CSV: for columns not named FAMILY:QUALIFIER", false},
    {"qualifiers", NULL, "CSV: every name is a qualifier in --family, even one with a colon", false},
    {"columns", "LIST", "CSV with no header: as in cf:a,HBASE_ROW_KEY,cf:b,HBASE_TS_KEY", false},
    {"delimiter", "CHAR", "CSV: the separator, or `tab` (by content)", false},
    {"header-line", "N", "CSV: the line that names the columns (the first with two fields)", false},
    {0},
};

const Command create_command = {
    .name = "create",
    .usage = "OUT [INPUT]",
    .summary = "Writes an HFile from cells in any order, read from INPUT or standard input.\nUnless told "
               "otherwise it is version 3, with a row Bloom filter and no compression or encoding.",
    .example = "hfile create people.hfile people.csv --family cf --compression gz",
    .least_words = 1,
    .most_words = 2,
    .flags = {flags, write_flags},
    .run = run,
    .writes_cells = true,
};
