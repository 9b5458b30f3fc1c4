#include "record/sheet.h"

#include "base/text.h"
#include "value/text.h"

#ifdef HAVE_XLSX
#include <math.h>
#include <xlsxwriter.h>

/* A spreadsheet shows 15 digits of a number, and libxlsxwriter stores 16. */
#define LARGEST_EXACT_INTEGER INT64_C(999999999999999)
#define STORED_FORMAT "%.16g"

enum { MAX_TEXT_LENGTH = 32767 };

struct HfSheet {
    const HfOutput *output;
    const HfPlan *plan;
    lxw_workbook *book;
    lxw_worksheet *page;
    lxw_row_t rows;
    uint64_t numbers_as_text;
    HfBuffer text, escaped;
};

static bool check(const HfSheet *sheet, lxw_error code, GError **error) {
    return code == LXW_NO_ERROR || hf_fail(error, HF_ERROR_IO, "cannot write it: %s", lxw_strerror(code)) ||
           hf_fail_at(error, sheet->output->path, HF_NO_OFFSET);
}

static bool begins_escape(HfSlice text) {
    bool is_one = text.size >= 7 && text.data[0] == '_' && text.data[1] == 'x' && text.data[6] == '_';
    for (size_t i = 2; is_one && i < 6; i++)
        is_one = g_ascii_isxdigit(text.data[i]);
    return is_one;
}

/* What XML cannot hold is written _xNNNN_, and so is the first letter of text that only looks like that. The
 * library would copy text that looks like its own markup into the XML as it is. */
static const char *escape(HfSheet *sheet, HfSlice text) {
    sheet->escaped.size = 0;
    bool looks_like_markup = hf_slice_has_prefix(text, hf_slice_of("<r>"));
    for (size_t size = 0; text.size; text = hf_slice_skip(text, size)) {
        gunichar letter = g_utf8_get_char((const char *)text.data);
        size = (size_t)g_unichar_to_utf8(letter, NULL);
        if ((letter < ' ' && letter != '\t' && letter != '\n') || letter == 0xFFFE || letter == 0xFFFF ||
            begins_escape(text) || (looks_like_markup && !sheet->escaped.size))
            hf_put_format(&sheet->escaped, "_x%04X_", letter);
        else
            hf_put(&sheet->escaped, hf_slice_head(text, size));
    }
    return hf_buffer_text(&sheet->escaped);
}

static size_t utf16_length(HfSlice text) {
    size_t length = 0;
    for (size_t i = 0; i < text.size; i++)
        length += ((text.data[i] & 0xC0) != 0x80) + (text.data[i] >= 0xF0);
    return length;
}

static bool write_text(HfSheet *sheet, unsigned column, HfSlice text, GError **error) {
    const char *escaped = escape(sheet, text);
    if (utf16_length(hf_buffer_slice(&sheet->escaped)) > MAX_TEXT_LENGTH) {
        g_autofree char *name =
            hf_excerpt(hf_slice_of(hf_planned_field(sheet->plan->shown, column)->field->name));
        return hf_invalid(
            error,
            "field %s is longer than the %d characters of a sheet's cell; export to .csv or .jsonl, "
            "or leave it out with --fields",
            name, MAX_TEXT_LENGTH);
    }
    return check(sheet, worksheet_write_string(sheet->page, sheet->rows, (lxw_col_t)column, escaped, NULL),
                 error);
}

/* `text` is how the value is written elsewhere. */
static bool find_exact_number(const HfValue *value, const char *text, double *number) {
    char stored[G_ASCII_DTOSTR_BUF_SIZE];
    *number = g_ascii_strtod(text, NULL);
    if (value->kind == HF_INTEGER)
        return value->integer >= -LARGEST_EXACT_INTEGER && value->integer <= LARGEST_EXACT_INTEGER;
    return (isnormal(*number) || g_str_equal(text, "0.0")) &&
           g_ascii_strtod(g_ascii_formatd(stored, sizeof stored, STORED_FORMAT, *number), NULL) == *number;
}

static bool write_value(HfSheet *sheet, unsigned column, const HfValue *value, GError **error) {
    double number = 0;
    bool is_number = value->kind == HF_INTEGER || value->kind == HF_FLOAT || value->kind == HF_DOUBLE;
    if (value->kind == HF_BOOLEAN)
        return check(
            sheet,
            worksheet_write_boolean(sheet->page, sheet->rows, (lxw_col_t)column, (int)value->integer, NULL),
            error);
    if (is_number && find_exact_number(value, hf_buffer_text(&sheet->text), &number))
        return check(sheet, worksheet_write_number(sheet->page, sheet->rows, (lxw_col_t)column, number, NULL),
                     error);
    sheet->numbers_as_text += is_number;
    return write_text(sheet, column, hf_buffer_slice(&sheet->text), error);
}

bool hf_sheet_add(HfSheet *sheet, const HfRow *row, GError **error) {
    if (sheet->rows == LXW_ROW_MAX)
        return hf_invalid(error,
                          "a sheet has room for %d records; export to .csv or .jsonl, or narrow the rows",
                          LXW_ROW_MAX - 1);
    size_t number = 0;
    for (unsigned column = 0; column < sheet->plan->shown->len; column++) {
        const HfValue *value = hf_value_at(&row->values, number);
        sheet->text.size = 0;
        number = hf_put_value_text(&sheet->text, &row->values, number);
        if (!write_value(sheet, column, value, error)) {
            g_autofree char *key = hf_excerpt(row->key);
            g_prefix_error(error, "row %s: ", key);
            return false;
        }
    }
    sheet->rows++;
    return true;
}

static bool write_header(HfSheet *sheet, GError **error) {
    if (sheet->plan->shown->len > LXW_COL_MAX)
        return hf_invalid(error, "a sheet has room for %d fields; choose some with --fields", LXW_COL_MAX);
    for (unsigned i = 0; hf_planned_field(sheet->plan->shown, i); i++)
        if (!write_text(sheet, i, hf_slice_of(hf_planned_field(sheet->plan->shown, i)->field->name), error))
            return false;
    worksheet_freeze_panes(sheet->page, ++sheet->rows, 0);
    return true;
}

/* The rows wait in nameless files beside the output, where there is room for them and the same people may
 * look. */
HfSheet *hf_sheet_new(const HfOutput *output, const HfPlan *plan, GError **error) {
    g_autofree char *folder = g_path_get_dirname(output->temporary);
    HfSheet *sheet = g_new(HfSheet, 1);
    *sheet =
        (HfSheet){output, plan,
                  .book = workbook_new_opt(
                      output->temporary, &(lxw_workbook_options){.constant_memory = true, .tmpdir = folder})};
    sheet->page = sheet->book ? workbook_add_worksheet(sheet->book, "records") : NULL;
    if (check(sheet, sheet->page ? LXW_NO_ERROR : LXW_ERROR_CREATING_TMPFILE, error) &&
        write_header(sheet, error))
        return sheet;
    hf_sheet_finish(sheet, false, NULL);
    return NULL;
}

/* The library does not look whether its writes to the waiting rows succeed. */
static bool close_book(HfSheet *sheet, GError **error) {
    FILE *waiting = sheet->page->optimize_tmpfile;
    bool has_all = fflush(waiting) == 0 && !ferror(waiting);
    lxw_error code = workbook_close(sheet->book);
    return check(sheet, has_all ? code : LXW_ERROR_READING_TMPFILE, error);
}

bool hf_sheet_finish(HfSheet *sheet, bool is_wanted, GError **error) {
    bool ok = !is_wanted || close_book(sheet, error);
    if (!is_wanted && sheet->page)
        fclose(sheet->page->optimize_tmpfile);
    if (!is_wanted)
        lxw_workbook_free(sheet->book);
    if (ok && is_wanted && sheet->numbers_as_text) {
        g_autofree char *warning = g_strdup_printf(
            "numbers that a spreadsheet would round, or cannot hold, are written as text (%" PRIu64
            " in all)",
            sheet->numbers_as_text);
        hf_context_warn(sheet->plan->store->context, warning);
    }
    hf_buffer_clear(&sheet->text);
    hf_buffer_clear(&sheet->escaped);
    g_free(sheet);
    return ok;
}

#else

HfSheet *hf_sheet_new(G_GNUC_UNUSED const HfOutput *output, G_GNUC_UNUSED const HfPlan *plan,
                      GError **error) {
    hf_error_set(error, HF_ERROR_UNSUPPORTED, "this build lacks libxlsxwriter, so it cannot write .xlsx");
    return NULL;
}

bool hf_sheet_add(G_GNUC_UNUSED HfSheet *sheet, G_GNUC_UNUSED const HfRow *row,
                  G_GNUC_UNUSED GError **error) {
    g_assert_not_reached();
}

bool hf_sheet_finish(G_GNUC_UNUSED HfSheet *sheet, G_GNUC_UNUSED bool is_wanted,
                     G_GNUC_UNUSED GError **error) {
    g_assert_not_reached();
}

#endif
