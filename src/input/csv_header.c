/* Finds a table's delimiter and header, and what each column stands for. */
#include "base/text.h"
#include "input/csv_table.h"

/* The names that HBase's ImportTsv gives to columns that are no cells. */
#define ROW_KEY "HBASE_ROW_KEY"
#define TIME_KEY "HBASE_TS_KEY"

/* With --header-line, the names replace those of the header on that line. */
static bool take_given_columns(HfCsvTable *table, char delimiter, GError **error) {
    bool ok = !table->options->header_line ||
              hf_record_read(table->lines, delimiter, table->first_line, &table->header, error);
    hf_record_set_list(&table->header, table->options->columns);
    return ok;
}

/* A record with only a first field cannot be the header, so it is a title. */
static bool read_header(HfCsvTable *table, char delimiter, GError **error) {
    hf_lines_rewind(table->lines);
    if (table->options->columns)
        return take_given_columns(table, delimiter, error);
    for (int titles = 0; titles < HF_SAMPLE_RECORDS; titles++) {
        if (!hf_record_read(table->lines, delimiter, table->first_line, &table->header, error))
            return false;
        if (table->header.is_end || table->options->header_line || hf_record_width(&table->header) > 1)
            break;
    }
    return true;
}

/* How many of the first records have as many fields as the header; -1 if there is no header with this
 * delimiter. */
static int score_delimiter(HfCsvTable *table, char delimiter, GError **error) {
    if (!read_header(table, delimiter, error) || hf_record_width(&table->header) < 2)
        return -1;
    g_auto(HfRecord) record = {0};
    int score = 0;
    for (int i = 0;
         i < HF_SAMPLE_RECORDS && hf_record_read(table->lines, delimiter, table->first_line, &record, NULL) &&
         !record.is_end;
         i++)
        score += record.count == table->header.count;
    return score;
}

static bool guess_delimiter(HfCsvTable *table, GError **error) {
    g_autoptr(GError) first_fault = NULL;
    int best = -1;
    bool is_tied = false;
    for (const char *candidate = ",;\t|"; *candidate; candidate++) {
        int score = score_delimiter(table, *candidate, first_fault ? NULL : &first_fault);
        is_tied = score == best || (is_tied && score < best);
        if (score > best)
            table->delimiter = *candidate;
        best = MAX(best, score);
    }
    if (best < 0)
        return hf_check(first_fault, error) &&
               hf_invalid(error, "this is no TSV or JSON Lines of cells, and no table with a header of two "
                                 "or more columns; for an unusual separator, give --delimiter");
    if (!best && table->options->columns)
        return hf_invalid(error,
                          "with no usual separator has a line as many fields as --columns names; check "
                          "that, or give --delimiter");
    return !is_tied || hf_invalid(error, "more than one separator fits the table; give --delimiter");
}

/* Excel reads, and some programs write, a first line that names the separator. */
static bool find_delimiter(HfCsvTable *table, GError **error) {
    HfLine line;
    if (!hf_lines_next(table->lines, &line, error))
        return false;
    if (line.text.size == sizeof "sep=" && hf_slice_has_prefix(line.text, hf_slice_of("sep="))) {
        table->first_line = MAX(table->first_line, 2);
        table->delimiter = (char)(table->delimiter ? table->delimiter : line.text.data[line.text.size - 1]);
    }
    return table->delimiter || line.is_end || guess_delimiter(table, error) ||
           hf_lines_fail_at(table->lines, MAX(table->first_line, 1), error);
}

bool hf_csv_read_header(HfCsvTable *table, GError **error) {
    return find_delimiter(table, error) && read_header(table, table->delimiter, error);
}

static size_t find_column(const HfCsvTable *table, const char *name) {
    for (size_t i = 0; i < table->header.count; i++)
        if (hf_slice_is(hf_csv_column_name(table, i), name))
            return i;
    return HF_NO_COLUMN;
}

static bool find_key_column(HfCsvTable *table, GError **error) {
    const HfInputOptions *options = table->options;
    const char *wanted = options->key_column ? options->key_column : options->columns ? ROW_KEY : NULL;
    table->key_column = wanted ? find_column(table, wanted) : 0;
    if (table->key_column != HF_NO_COLUMN)
        return true;
    g_autofree char *shown = hf_excerpt(hf_slice_of(wanted));
    return options->columns
               ? hf_invalid(error, "--columns must name the column of row keys %s", shown)
               : hf_invalid(error, "the header has no column %s for --key; " HF_SETTLE_HEADER, shown);
}

static void doubt_family(const HfCsvTable *table, const HfKey *key, const char *shown) {
    const char *family = table->options->family;
    if (!family || hf_slice_is(key->family, family) || !key->family.size)
        return;
    g_autofree char *own = hf_excerpt(key->family);
    hf_input_warn(
        table->lines, table->options, MAX(table->header.line, 1),
        "the column \"%s\" has a colon, so it goes to a family %s and not to --family; to keep the whole "
        "name as a qualifier, give --qualifiers",
        shown, own);
}

static bool name_column(HfCsvTable *table, size_t number, GHashTable *seen, GError **error) {
    const HfInputOptions *options = table->options;
    HfSlice name = hf_csv_column_name(table, number);
    HfKey *key = &table->columns[number];
    bool has_colon = hf_slice_find(name, ':') < name.size;
    g_autofree char *shown = hf_excerpt(name);
    if (options->columns && !has_colon && hf_slice_has_prefix(name, hf_slice_of("HBASE_")))
        return hf_invalid(error, "--columns takes " ROW_KEY " and " TIME_KEY " once each, and no other %s",
                          shown);
    if (options->family && (!has_colon || options->names_are_qualifiers))
        *key = (HfKey){.family = hf_slice_of(options->family), .qualifier = name};
    else if (!hf_column_parse(name, key))
        return hf_invalid(error, "the column %s has no family: name it FAMILY:QUALIFIER, or give --family%s",
                          shown, options->columns ? "" : "; " HF_SETTLE_HEADER);
    doubt_family(table, key, shown);
    g_auto(HfBuffer) whole = {0};
    hf_put_column(&whole, key);
    return g_hash_table_add(seen, hf_escape(hf_buffer_slice(&whole))) ||
           hf_invalid(error, "the header has the column %s twice%s", shown,
                      options->columns ? "" : "; " HF_SETTLE_HEADER);
}

bool hf_csv_name_columns(HfCsvTable *table, GError **error) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (hf_record_width(&table->header) < 2)
        return hf_invalid(error, "the header needs a column for the row key and at least one more; check "
                                 "--delimiter and --header-line");
    if (!find_key_column(table, error))
        return false;
    table->time_column = table->options->columns ? find_column(table, TIME_KEY) : HF_NO_COLUMN;
    table->columns = g_new0(HfKey, table->header.count);
    for (size_t i = 0; i < table->header.count; i++)
        if (i != table->key_column && i != table->time_column && hf_csv_column_name(table, i).size &&
            !name_column(table, i, seen, error))
            return false;
    return true;
}
