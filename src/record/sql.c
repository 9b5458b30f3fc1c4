#include "record/sql.h"

#include "base/reader.h"
#include "record/given_value.h"

enum { MAX_DEPTH = 100 };

static void skip_spaces(HfReader *in) {
    while (in->rest.size && g_ascii_isspace(in->rest.data[0]))
        hf_read_u8(in);
}

static bool accept_sign(HfReader *in, const char *sign) {
    skip_spaces(in);
    return hf_read_literal(in, sign);
}

static HfSlice peek_run(HfReader *in, const char *letters) {
    size_t size = 0;
    skip_spaces(in);
    while (size < in->rest.size && in->rest.data[size] && strchr(letters, in->rest.data[size]))
        size++;
    return hf_slice_head(in->rest, size);
}

static HfSlice peek_word(HfReader *in) {
    return peek_run(in, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_");
}

static bool accept_word(HfReader *in, const char *word) {
    HfSlice next = peek_word(in);
    bool is_it = next.size == strlen(word) && !g_ascii_strncasecmp((const char *)next.data, word, next.size);
    hf_read_bytes(in, is_it ? next.size : 0);
    return is_it;
}

/* A quote within is doubled. */
static bool read_quoted(HfReader *in, const char *quote, HfBuffer *out) {
    if (!accept_sign(in, quote))
        return false;
    for (;;) {
        hf_put(out, hf_read_bytes(in, hf_slice_find(in->rest, (uint8_t)*quote)));
        if (!hf_read_literal(in, quote))
            return hf_reader_fail(in);
        if (!hf_read_literal(in, quote))
            return true;
        hf_put_text(out, quote);
    }
}

static char *read_identifier(HfReader *in) {
    HfBuffer name = {0};
    if (!read_quoted(in, "\"", &name))
        hf_put(&name, hf_read_bytes(in, peek_word(in).size));
    if (!name.size)
        hf_reader_fail(in);
    return hf_buffer_steal(&name);
}

static bool read_name(HfReader *in, char **qualifier, char **name) {
    *qualifier = NULL;
    *name = read_identifier(in);
    if (hf_read_literal(in, ".")) {
        *qualifier = *name;
        *name = read_identifier(in);
    }
    return !in->failed;
}

bool hf_sql_split_name(HfSlice text, char **qualifier, char **name) {
    HfReader in = hf_reader(text);
    return read_name(&in, qualifier, name) && hf_reader_done(&in);
}

/* Phoenix writes -26 as (26 * -1). */
static bool read_number(HfReader *in, HfBuffer *out) {
    bool is_negated = accept_sign(in, "(");
    hf_put_text(out, is_negated ? "-" : "");
    hf_put(out, hf_read_bytes(in, peek_run(in, G_CSET_DIGITS ".-+E").size));
    return !is_negated || (accept_sign(in, "*") && accept_sign(in, "-1") && accept_sign(in, ")"));
}

/* Appends it as records.csv would. A backslash in a string has meanings of its own. */
static bool read_constant(HfReader *in, const HfType *type, HfBuffer *out) {
    switch (type->is_array ? HF_LIST : type->coding->kind) {
    case HF_BOOLEAN:
        hf_put_text(out, accept_word(in, "true") ? "true" : accept_word(in, "false") ? "false" : "");
        return true;
    case HF_INTEGER:
    case HF_FLOAT:
    case HF_DOUBLE:
    case HF_DECIMAL:
        return read_number(in, out);
    case HF_TEXT:
        return read_quoted(in, "'", out) && hf_slice_find(hf_buffer_slice(out), '\\') == out->size;
    case HF_INSTANT:
        return (accept_word(in, "DATE") || accept_word(in, "TIME") || accept_word(in, "TIMESTAMP")) &&
               read_quoted(in, "'", out);
    default:
        return false;
    }
}

/* As hf_field_read_value(). Only the empty string is NULL. */
static bool read_value(HfReader *in, const HfField *field, HfBuffer *usual, HfBuffer *stored) {
    g_auto(HfBuffer) text = {0};
    return hf_type_can_encode(&field->type) && read_constant(in, &field->type, &text) &&
           (text.size || field->type.coding->kind == HF_TEXT) &&
           hf_field_read_value(field, hf_buffer_slice(&text), usual, stored, NULL);
}

void hf_field_set_default(HfField *field, const char *sql) {
    HfReader in = hf_reader(hf_slice_of(sql));
    g_auto(HfBuffer) usual = {0};
    g_auto(HfBuffer) stored = {0};
    if (accept_word(&in, "NULL") && !in.rest.size)
        return;
    field->default_sql = g_strstrip(g_strdup(sql));
    in = hf_reader(hf_slice_of(field->default_sql));
    if (read_value(&in, field, &usual, &stored) && hf_reader_done(&in))
        field->default_bytes = hf_slice_to_bytes(hf_buffer_slice(&stored));
}

typedef struct {
    HfReader in;
    HfColumnFinder *find;
    void *data;
    unsigned depth;
} View;

/* Phoenix compares a FLOAT or DOUBLE with the decimal that was written, and not with its nearest. */
static bool read_equation(View *view) {
    g_autofree char *family = NULL, *name = NULL;
    g_auto(HfBuffer) usual = {0};
    g_auto(HfBuffer) stored = {0};
    HfField *field = read_name(&view->in, &family, &name) ? view->find(view->data, family, name) : NULL;
    if (!field || field->type.coding->kind == HF_FLOAT || field->type.coding->kind == HF_DOUBLE ||
        !accept_sign(&view->in, "=") || !read_value(&view->in, field, &usual, &stored) || !usual.size)
        return false;
    if (!field->required)
        field->required = hf_slice_to_bytes(hf_buffer_slice(&usual));
    return hf_slice_equal(hf_slice_of_bytes(field->required), hf_buffer_slice(&usual));
}

static bool read_conjunction(View *view) {
    bool ok = ++view->depth <= MAX_DEPTH;
    do
        ok = ok && (accept_sign(&view->in, "(") ? read_conjunction(view) && accept_sign(&view->in, ")")
                                                : read_equation(view));
    while (ok && accept_word(&view->in, "AND"));
    view->depth--;
    return ok;
}

bool hf_sql_read_view(HfSlice statement, HfColumnFinder *find, void *data) {
    View view = {hf_reader(statement), find, data, 0};
    g_autofree char *schema = NULL, *table = NULL;
    bool ok = accept_word(&view.in, "SELECT") && accept_sign(&view.in, "*") &&
              accept_word(&view.in, "FROM") && read_name(&view.in, &schema, &table) &&
              (!accept_word(&view.in, "WHERE") || read_conjunction(&view));
    skip_spaces(&view.in);
    return ok && hf_reader_done(&view.in);
}
