/* A table as people have it: a header, a column of row keys, and a cell for each other field that is not
 * empty. */
#include "base/parse.h"
#include "base/text.h"
#include "input/csv_table.h"

static void table_clear(HfCsvTable *table) {
    hf_record_clear(&table->header);
    g_free(table->columns);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfCsvTable, table_clear)

/* As where files were joined. */
static bool repeats_header(const HfCsvTable *table, const HfRecord *record) {
    for (size_t i = 0; i < MAX(record->count, table->header.count); i++)
        if (!hf_slice_equal(hf_trim(hf_record_field(record, i)), hf_csv_column_name(table, i)))
            return false;
    return true;
}

static bool read_time(const HfCsvTable *table, const HfRecord *record, int64_t *timestamp, GError **error) {
    *timestamp = table->options->timestamp;
    HfSlice text = hf_trim(hf_record_field(record, table->time_column));
    if (table->time_column == HF_NO_COLUMN || hf_parse_time(text, timestamp, error))
        return true;
    g_prefix_error(error, "in field %zu, ", table->time_column + 1);
    return false;
}

static bool refuse_unnamed(const HfCsvTable *table, size_t number, GError **error) {
    if (table->options->columns)
        return hf_invalid(error, "field %zu has no name in --columns; quote a value that holds the separator",
                          number + 1);
    return hf_invalid(error,
                      "field %zu has no name in the header on line %" PRIu64
                      "; quote a value that holds the separator, and " HF_SETTLE_HEADER,
                      number + 1, table->header.line);
}

static bool emit_cells(const HfCsvTable *table, const HfRecord *record, int64_t timestamp, HfCellSink *sink,
                       void *data, GError **error) {
    if (record->count == 1)
        return hf_invalid(error,
                          "found one field, and the header has %zu; remove the line, or check --delimiter",
                          table->header.count);
    for (size_t i = 0; i < record->count; i++) {
        HfCell cell = {.value = hf_record_field(record, i)};
        if (i == table->key_column || i == table->time_column || !cell.value.size)
            continue;
        if (!hf_csv_column_name(table, i).size)
            return refuse_unnamed(table, i, error);
        cell.key = (HfKey){hf_record_field(record, table->key_column), table->columns[i].family,
                           table->columns[i].qualifier, timestamp, HF_PUT};
        if (!sink(data, &cell, error))
            return false;
    }
    return true;
}

static bool read_records(HfCsvTable *table, HfCellSink *sink, void *data, GError **error) {
    g_auto(HfRecord) record = {0};
    g_auto(HfCsvDoubts) doubts = {0};
    hf_lines_forget(table->lines);
    while (hf_record_read(table->lines, table->delimiter, table->first_line, &record, error)) {
        if (record.is_end) {
            hf_csv_doubts_finish(&doubts, table, record.line - 1);
            return true;
        }
        if (table->header.is_spaced && record.is_spaced)
            hf_record_unspace(&record);
        if (repeats_header(table, &record))
            continue;
        int64_t timestamp = 0;
        if (!read_time(table, &record, &timestamp, error) ||
            !emit_cells(table, &record, timestamp, sink, data, error))
            return hf_lines_fail_at(table->lines, record.line, error);
        hf_csv_doubt_record(&doubts, table, &record, timestamp);
    }
    return false;
}

static size_t cell_fields(const HfRecord *record, HfSlice fields[HF_CELL_FIELDS]) {
    for (size_t i = 0; i < HF_CELL_FIELDS; i++)
        fields[i] = hf_record_field(record, i);
    return MAX(hf_record_width(record), MIN(record->count, HF_CELL_FIELDS));
}

/* Our own six fields, after a spreadsheet has saved them. With bare tabs, a quote could be a value's own. */
static bool holds_cells(const HfCsvTable *table) {
    HfSlice fields[HF_CELL_FIELDS];
    size_t count = cell_fields(&table->header, fields);
    g_auto(HfBuffer) scratch = {0};
    HfCell cell = {0};
    return !table->options->family && !table->options->columns && !table->options->key_column &&
           (table->delimiter != '\t' || table->header.begins_with_quote) &&
           (hf_fields_are_header(fields, count) || hf_fields_parse(fields, count, &cell, &scratch, NULL));
}

static bool read_cells(HfCsvTable *table, HfCellSink *sink, void *data, GError **error) {
    g_auto(HfBuffer) scratch = {0};
    hf_lines_forget(table->lines);
    for (HfRecord *record = &table->header; !record->is_end;) {
        HfSlice fields[HF_CELL_FIELDS];
        size_t count = cell_fields(record, fields);
        HfCell cell = {.key.type = HF_PUT};
        if (!hf_fields_are_header(fields, count) &&
            !(hf_fields_parse(fields, count, &cell, &scratch, error) && sink(data, &cell, error)))
            return hf_lines_fail_at(table->lines, record->line, error);
        if (!hf_record_read(table->lines, table->delimiter, 0, record, error))
            return false;
    }
    return true;
}

bool hf_csv_read(HfLines *lines, const HfInputOptions *options, HfCellSink *sink, void *data,
                 GError **error) {
    g_auto(HfCsvTable) table = {.lines = lines,
                                .options = options,
                                .delimiter = options->delimiter,
                                .first_line = options->header_line};
    if (!hf_csv_read_header(&table, error))
        return false;
    if (table.header.is_end && table.header.line == 1)
        return true;
    if (holds_cells(&table))
        return read_cells(&table, sink, data, error);
    if (!hf_csv_name_columns(&table, error))
        return options->columns ? false : hf_lines_fail_at(lines, table.header.line, error);
    return read_records(&table, sink, data, error);
}
