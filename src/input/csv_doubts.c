/* Warnings about a table that can be read, but perhaps not as the user expects. */
#include "base/parse.h"
#include "base/text.h"
#include "input/csv_table.h"

enum { REPEATS_NAMED = 10, ROWS_REMEMBERED = 2000000 };

void hf_csv_doubts_clear(HfCsvDoubts *doubts) {
    g_clear_pointer(&doubts->row_hashes, g_hash_table_unref);
    hf_buffer_clear(&doubts->last_row);
}

static bool has_digit(HfSlice text) {
    for (size_t i = 0; i < text.size; i++)
        if (g_ascii_isdigit(text.data[i]))
            return true;
    return false;
}

/* Takes each run of digits for one, so that user7 is like user12, and one date like another. */
static HfSlice shape_of(HfSlice text, HfBuffer *shape) {
    for (size_t i = 0; i < text.size; i++)
        if (!g_ascii_isdigit(text.data[i]) || !i || !g_ascii_isdigit(text.data[i - 1]))
            hf_put_u8(shape, g_ascii_isdigit(text.data[i]) ? '0' : text.data[i]);
    return hf_buffer_slice(shape);
}

static bool is_address(HfSlice text) {
    size_t at = hf_slice_find(text, '@');
    return at && at < text.size;
}

static bool is_like_value(HfSlice name, HfSlice value) {
    g_auto(HfBuffer) name_shape = {0};
    g_auto(HfBuffer) value_shape = {0};
    return (name.size && hf_slice_equal(name, value)) || (is_address(name) && is_address(value)) ||
           (has_digit(name) && hf_slice_equal(shape_of(name, &name_shape), shape_of(value, &value_shape)));
}

static void doubt_header(HfCsvDoubts *doubts, const HfCsvTable *table, const HfRecord *record) {
    for (size_t i = 0; i < table->header.count && !doubts->has_doubted_header; i++) {
        HfSlice name = hf_csv_column_name(table, i);
        if (!is_like_value(name, hf_trim(hf_record_field(record, i))))
            continue;
        g_autofree char *shown = hf_excerpt(name);
        hf_input_warn(
            table->lines, table->options, table->header.line,
            "this is taken for the header, but looks like data: \"%s\" is like the values below it. If "
            "there is no header, name the columns with --columns",
            shown);
        doubts->has_doubted_header = true;
    }
}

/* FNV-1a. With 64 bits, two of the rows that are remembered will hardly ever collide. */
static void *hash_row(HfSlice row, int64_t timestamp) {
    uint64_t hash = 0xCBF29CE484222325 ^ (uint64_t)timestamp * 0x9E3779B97F4A7C15;
    for (size_t i = 0; i < row.size; i++)
        hash = (hash ^ row.data[i]) * 0x100000001B3;
    return GSIZE_TO_POINTER(hash); /* NOLINT(performance-no-int-to-ptr): it is only a key */
}

/* Past the rows that are remembered, a repeat is still seen if it directly follows its first. */
static bool is_repeat(HfCsvDoubts *doubts, HfSlice row, int64_t timestamp, bool has_own_time) {
    if (!doubts->row_hashes)
        doubts->row_hashes = g_hash_table_new(NULL, NULL);
    int order = hf_slice_compare(row, hf_buffer_slice(&doubts->last_row));
    hf_buffer_set(&doubts->last_row, row);
    doubts->is_unsorted |= order < 0;
    doubts->has_lost_track = g_hash_table_size(doubts->row_hashes) == ROWS_REMEMBERED;
    if (!doubts->has_lost_track)
        return !g_hash_table_add(doubts->row_hashes, hash_row(row, timestamp));
    return (order == 0 && !has_own_time) ||
           g_hash_table_contains(doubts->row_hashes, hash_row(row, timestamp));
}

void hf_csv_doubt_record(HfCsvDoubts *doubts, const HfCsvTable *table, const HfRecord *record,
                         int64_t timestamp) {
    HfSlice row = hf_record_field(record, table->key_column);
    bool has_own_time = table->time_column != HF_NO_COLUMN;
    if (doubts->records++ < HF_SAMPLE_RECORDS && !table->options->columns && !table->options->header_line)
        doubt_header(doubts, table, record);
    g_autofree char *time =
        has_own_time && !doubts->has_doubted_time ? hf_doubt_time("the time", timestamp) : NULL;
    if (time)
        hf_input_warn(table->lines, table->options, record->line, "%s", time);
    doubts->has_doubted_time |= time != NULL;
    if (is_repeat(doubts, row, timestamp, has_own_time) && doubts->repeats++ < REPEATS_NAMED) {
        g_autofree char *shown = hf_excerpt(row);
        hf_input_warn(
            table->lines, table->options, record->line,
            "the row key %s repeats; the lines become one row, and where two fill a column, readers "
            "see only the first",
            shown);
    }
}

void hf_csv_doubts_finish(const HfCsvDoubts *doubts, const HfCsvTable *table, uint64_t last_line) {
    if (doubts->repeats > REPEATS_NAMED)
        hf_input_warn(table->lines, table->options, last_line,
                      "up to here, %" PRIu64 " more lines repeat a row key", doubts->repeats - REPEATS_NAMED);
    if (doubts->has_lost_track && doubts->is_unsorted)
        hf_input_warn(
            table->lines, table->options, last_line,
            "only the first %d row keys were remembered, so repeats of later ones may have gone unnoticed",
            ROWS_REMEMBERED);
}
