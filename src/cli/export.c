#include "base/text.h"
#include "cli/command.h"
#include "cli/sheet.h"
#include "query/advice.h"
#include "record/find.h"
#include "record/lines.h"
#include "record/records.h"
#include "record/where.h"

enum { WRITE_SIZE = 256 << 10 };

typedef enum { CSV, JSONL, XLSX, FORMATS } Format;

typedef struct {
    Format format;
    HfOutput *file; /* NULL for standard output */
    Sheet *sheet;
    HfBuffer lines;
    bool has_formula;
} Export;

static void export_clear(Export *export) {
    if (export->sheet)
        sheet_finish(export->sheet, false, NULL);
    g_clear_pointer(&export->file, hf_output_free);
    hf_buffer_clear(&export->lines);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Export, export_clear)

static bool choose_format(const Call *call, const char *out, Format *format, GError **error) {
    static const char *const names[FORMATS] = {"csv", "jsonl", "xlsx"};
    const char *name = call_flag(call, "format"), *dot = strrchr(out, '.');
    bool is_piped = g_str_equal(out, "-");
    name = name ? name : is_piped ? names[CSV] : dot ? dot + 1 : "";
    for (*format = 0; *format < FORMATS && g_ascii_strcasecmp(name, names[*format]) != 0;)
        ++*format;
    if (*format == FORMATS)
        return hf_invalid(error, "OUT must end in .csv, .jsonl or .xlsx, or --format must name one of those");
    return !is_piped || *format != XLSX ||
           hf_invalid(error, "an .xlsx workbook needs a file, and not standard output");
}

static bool open_output(Call *call, Export *export, const char *out, GError **error) {
    if (g_str_equal(out, "-"))
        return true;
    g_autofree char *path = hf_output_locate(out, NULL, call_flag(call, "force"), error);
    if (!path || !check_spares_input(out, call_word(call, 0), "the source", error) ||
        !check_spares_input(out, hf_settings_schema_file(&call->settings), "the schema", error))
        return false;
    catch_signals();
    return (export->file = hf_output_new(path, NULL, error));
}

static bool write_lines(Export *export, GError **error) {
    HfSlice lines = hf_buffer_slice(&export->lines);
    export->lines.size = 0;
    return export->file ? hf_output_write(export->file, lines, error) : output_raw(lines, error);
}

static bool add_record(Export *export, const HfRow *row, GError **error) {
    progress_count_record();
    if (export->sheet)
        return sheet_add(export->sheet, row, error);
    if (export->format == CSV)
        export->has_formula |= hf_put_record_csv(&export->lines, row);
    else
        hf_put_record_json(&export->lines, row);
    return export->lines.size < WRITE_SIZE || write_lines(export, error);
}

static bool add_records(Export *export, const HfPlan *plan, GError **error) {
    if (export->format == XLSX && !(export->sheet = sheet_new(export->file, plan, error)))
        return false;
    if (export->format == CSV)
        export->has_formula = hf_put_csv_header(&export->lines, plan);
    g_auto(HfRecords) records;
    hf_records_init(&records, plan, false);
    bool ok = hf_records_seek(&records, HF_WHOLE_RANGE, HF_EMPTY, error);
    while (ok && records.has_record)
        ok = hf_records_decode(&records, error) && add_record(export, &records.row, error) &&
             hf_records_next(&records, error);
    return write_lines(export, ok ? error : NULL) && ok;
}

static bool finish(Call *call, Export *export, GError **error) {
    if (export->sheet && !sheet_finish(g_steal_pointer(&export->sheet), true, error))
        return false;
    if (export->has_formula)
        say("warning: some text begins with =, +, - or @, which a spreadsheet takes for a formula; in .xlsx "
            "it stays text");
    return !export->file || (hf_output_flush(export->file, error) &&
                             hf_output_commit(export->file, call_flag(call, "force"), error));
}

typedef struct {
    HfStore *store;
    const HfSchema *schema;
    HfFilters *filters;
} Narrowing;

static bool add_condition(void *data, HfSlice text, GError **error) {
    const Narrowing *narrowing = data;
    return hf_where_add(narrowing->filters, narrowing->store, narrowing->schema,
                        hf_slice_skip(text, strlen("where=")), error);
}

/* The names of columns have backslashes of their own, so only the one before a comma is special. */
static GStrv split_fields(const char *list) {
    GStrv names = g_regex_split_simple("(?<!\\\\),", list, G_REGEX_RAW, 0);
    for (char **name = names; *name; name++) {
        GString *text = g_string_new(*name);
        g_string_replace(text, "\\,", ",", 0);
        g_free(*name);
        *name = g_string_free(text, FALSE);
    }
    return names;
}

static const Flag where_flags[] = {
    {"where", "FIELD=VALUE", "by a field of the row key; may be repeated", true}, {0}};

static HfPlan *make_plan(const Call *call, HfStore *store, const HfSchema *schema, Format format,
                         GError **error) {
    g_auto(HfFilters) filters = {0};
    g_auto(GStrv) fields = call_flag(call, "fields") ? split_fields(call_flag(call, "fields")) : NULL;
    if (!call_filters(call, &filters, error) ||
        !call_add_filters(call, where_flags, add_condition, &(Narrowing){store, schema, &filters}, error))
        return NULL;
    hf_advise_on_filters(store, &filters, NULL);
    hf_schema_give_warnings(schema, store->context);
    return hf_plan_new(store, schema, &filters, (HfPlanOptions){(const char *const *)fields, format != JSONL},
                       error);
}

static bool run(Call *call, GError **error) {
    g_auto(Export) export = {0};
    if (!choose_format(call, call_word(call, 1), &export.format, error) ||
        !open_output(call, &export, call_word(call, 1), error))
        return false;
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), NULL, error);
    g_autoptr(HfSchema) schema = store ? hf_schema_of_store(store, false, error) : NULL;
    g_autoptr(HfPlan) plan = schema ? make_plan(call, store, schema, export.format, error) : NULL;
    return plan && add_records(&export, plan, error) && finish(call, &export, error);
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
