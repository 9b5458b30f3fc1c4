#include "remote/xml.h"

#include "base/reader.h"

enum { MAX_DEPTH = 16, MAX_PATH_SIZE = 1024 };

typedef struct {
    HfXml *xml;
    const char *const *item_paths;
    HfBuffer path, text;
    size_t item_path_size; /* 0 outside the items */
} Parse;

static GHashTable *texts_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static void keep(Parse *parse, const char *suffix, const char *text) {
    const GPtrArray *items = parse->xml->items;
    g_hash_table_insert(parse->item_path_size ? items->pdata[items->len - 1] : parse->xml->texts,
                        g_strconcat(hf_buffer_text(&parse->path) + parse->item_path_size, suffix, NULL),
                        g_strdup(text));
}

static void open_element(GMarkupParseContext *context, const char *name, const char **attributes,
                         const char **values, void *data, GError **error) {
    Parse *parse = data;
    hf_put_format(&parse->path, "/%s", name);
    parse->text.size = 0;
    if (g_slist_length((GSList *)g_markup_parse_context_get_element_stack(context)) > MAX_DEPTH ||
        parse->path.size > MAX_PATH_SIZE) {
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_INVALID_CONTENT, "too deep");
    } else if (!parse->item_path_size && g_strv_contains(parse->item_paths, hf_buffer_text(&parse->path))) {
        g_ptr_array_add(parse->xml->items, texts_new());
        parse->item_path_size = parse->path.size;
    } else if (*attributes) {
        g_autofree char *suffix = g_strconcat("@", *attributes, NULL);
        keep(parse, suffix, *values);
    }
}

static void close_element(G_GNUC_UNUSED GMarkupParseContext *context, const char *name, void *data,
                          G_GNUC_UNUSED GError **error) {
    Parse *parse = data;
    bool ends_item = parse->path.size == parse->item_path_size;
    keep(parse, "", hf_buffer_text(ends_item ? &parse->path : &parse->text));
    parse->item_path_size *= !ends_item;
    parse->path.size -= strlen(name) + 1;
    parse->text.size = 0;
}

static void take_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize size, void *data,
                      G_GNUC_UNUSED GError **error) {
    hf_put(&((Parse *)data)->text, hf_slice(text, size));
}

bool hf_xml_parse(HfXml *xml, HfSlice text, const char *const *item_paths) {
    static const GMarkupParser parser = {
        .start_element = open_element, .end_element = close_element, .text = take_text};
    *xml = (HfXml){texts_new(), g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref)};
    Parse parse = {xml, .item_paths = item_paths};
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, &parse, NULL);
    HfReader in = hf_reader(text);
    hf_read_literal(&in, "\xEF\xBB\xBF"); /* Azure begins with a byte-order mark */
    bool ok = in.rest.size && g_utf8_validate_len((const char *)in.rest.data, in.rest.size, NULL) &&
              g_markup_parse_context_parse(context, (const char *)in.rest.data, (gssize)in.rest.size, NULL) &&
              g_markup_parse_context_end_parse(context, NULL);
    hf_buffer_clear(&parse.path);
    hf_buffer_clear(&parse.text);
    return ok;
}

void hf_xml_clear(HfXml *xml) {
    g_clear_pointer(&xml->texts, g_hash_table_unref);
    g_clear_pointer(&xml->items, g_ptr_array_unref);
}

char *hf_xml_error_code(HfSlice text) {
    g_auto(HfXml) xml = {0};
    return hf_xml_parse(&xml, text, (const char *[]){NULL})
               ? g_strdup(g_hash_table_lookup(xml.texts, "/Error/Code"))
               : NULL;
}
