#include "cli/command.h"

static const Flag where_flags[] = {
    {"where", "FIELD=VALUE", "by a field of the row key; may be repeated", true}, {0}};

/* The names of columns have backslashes of their own, so only one before a comma is special. */
static void add_fields(GArray *terms, const char *list) {
    g_auto(HfBuffer) name = {0};
    for (const char *letter = list;; letter++) {
        if (*letter && *letter != ',') {
            letter += letter[0] == '\\' && letter[1] == ',';
            hf_put_u8(&name, (uint8_t)*letter);
            continue;
        }
        terms_add(terms, "field=", hf_buffer_slice(&name));
        name.size = 0;
        if (!*letter)
            return;
    }
}

static bool print_records(hfile_records *records, const char *format, GError **error) {
    g_autoptr(hfile_stream) stream = NULL;
    if (!g_ascii_strcasecmp(format, "xlsx"))
        return hf_invalid(error, "an .xlsx workbook needs a file, and not standard output");
    return succeeds(hfile_stream_records(records, format, &stream), error) &&
           print_stream(stream, output_raw, error);
}

static bool write_records(const Call *call, hfile_records *records, const char *format, GError **error) {
    const char *out = call_word(call, 1), *dot = strrchr(out, '.');
    if (!check_spares_input(out, call_word(call, 0), "the source", error) ||
        !check_spares_input(out, hf_settings_schema_file(&call->settings), "the schema", error))
        return false;
    catch_signals();
    return succeeds(hfile_records_export(records, out,
                                         format ? format
                                         : dot  ? dot + 1
                                                : "",
                                         call_flag(call, "force") != NULL),
                    error);
}

static bool run(Call *call, GError **error) {
    g_autoptr(GArray) terms = terms_new();
    g_autoptr(hfile_records) records = NULL;
    const char *format = call_flag(call, "format");
    if (call_flag(call, "fields"))
        add_fields(terms, call_flag(call, "fields"));
    if (!call_add_terms(call, filter_flags, terms, error) ||
        !call_add_terms(call, where_flags, terms, error) ||
        !call_open(call, call_word(call, 0), false, error) ||
        !succeeds(hfile_records_new(call->source, query_of(terms), &records), error))
        return false;
    progress_follow(call->source, "records");
    return g_str_equal(call_word(call, 1), "-") ? print_records(records, format ? format : "csv", error)
                                                : write_records(call, records, format, error);
}

static const Flag flags[] = {
    {"fields", "NAME,...", "these fields, in this order", false},
    {"format", "FORMAT", "csv, jsonl or xlsx, if the name of OUT does not tell", false},
    {"force", NULL, "replace OUT", false},
    {0},
};

const Command export_command = {
    .name = "export",
    .usage = "SOURCE OUT [FILTER...]",
    .summary =
        "Writes each row as a typed record, to .csv, .jsonl or .xlsx. OUT may be - for standard output.",
    .example = "hfile export -o table root/data/default/SHOP.ORDERS orders.csv --where CUSTOMER=ann",
    .least_words = 2,
    .most_words = 2,
    .flags = {filter_flags, where_flags, flags},
    .run = run,
};
