#include "remote/s3_xml.h"

#include "base/parse.h"

#define EMR_FOLDER_MARK "_$folder$"

enum { MAX_DEPTH = 16 };

/* Each element's text, by the path of names that leads to it. */
typedef struct {
    HfBuffer path, text;
    GHashTable *texts;
    GPtrArray *items; /* of such tables, one for each key or prefix */
} Document;

static void open_element(GMarkupParseContext *context, const char *name,
                         G_GNUC_UNUSED const char **attributes, G_GNUC_UNUSED const char **values, void *data,
                         GError **error) {
    Document *document = data;
    unsigned depth = g_slist_length((GSList *)g_markup_parse_context_get_element_stack(context));
    if (depth > MAX_DEPTH)
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_INVALID_CONTENT, "too deep");
    if (depth == 2 && (g_str_equal(name, "Contents") || g_str_equal(name, "CommonPrefixes")))
        g_ptr_array_add(document->items, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free));
    hf_put_format(&document->path, "/%s", name);
    document->text.size = 0;
}

static void close_element(G_GNUC_UNUSED GMarkupParseContext *context, const char *name, void *data,
                          G_GNUC_UNUSED GError **error) {
    Document *document = data;
    const char *path = hf_buffer_text(&document->path);
    char *text = g_strdup(hf_buffer_text(&document->text));
    if (g_str_has_prefix(path, "/ListBucketResult/Contents/") ||
        g_str_has_prefix(path, "/ListBucketResult/CommonPrefixes/"))
        g_hash_table_insert(document->items->pdata[document->items->len - 1], g_strdup(name), text);
    else
        g_hash_table_insert(document->texts, g_strdup(path), text);
    document->path.size -= strlen(name) + 1;
    document->text.size = 0;
}

static void take_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize size, void *data,
                      G_GNUC_UNUSED GError **error) {
    hf_put(&((Document *)data)->text, hf_slice(text, size));
}

static bool document_parse(Document *document, HfSlice xml) {
    static const GMarkupParser parser = {
        .start_element = open_element, .end_element = close_element, .text = take_text};
    document->texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    document->items = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, document, NULL);
    return xml.size && g_utf8_validate_len((const char *)xml.data, xml.size, NULL) &&
           g_markup_parse_context_parse(context, (const char *)xml.data, (gssize)xml.size, NULL) &&
           g_markup_parse_context_end_parse(context, NULL);
}

static void document_clear(Document *document) {
    hf_buffer_clear(&document->path);
    hf_buffer_clear(&document->text);
    g_hash_table_unref(document->texts);
    g_ptr_array_unref(document->items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Document, document_clear)

static bool refuse_page(GError **error) {
    return hf_fail(error, HF_ERROR_IO, "the server's answer is no S3 listing, or a malformed one");
}

/* Amazon's encoding has + for a space. Not every store encodes when asked to, but it says if it has. */
static char *key_of(GHashTable *item, bool is_encoded) {
    char *key = g_hash_table_lookup(item, g_hash_table_contains(item, "Key") ? "Key" : "Prefix");
    return key && is_encoded ? g_uri_unescape_string(g_strdelimit(key, "+", ' '), NULL) : g_strdup(key);
}

static bool strip_suffix(char *name, const char *suffix) {
    bool has_suffix = g_str_has_suffix(name, suffix);
    if (has_suffix)
        name[strlen(name) - strlen(suffix)] = '\0';
    return has_suffix;
}

static bool add_item(GHashTable *item, bool is_encoded, const char *prefix, GArray *entries, GError **error) {
    g_autofree char *key = key_of(item, is_encoded);
    if (!key || !g_str_has_prefix(key, prefix))
        return refuse_page(error);
    char *name = key + strlen(prefix);
    if (strip_suffix(name, "/") || strip_suffix(name, EMR_FOLDER_MARK))
        return hf_remote_add_entry(entries, name, hf_remote_stat(S_IFDIR, 0, 0), error);
    const char *size_text = g_hash_table_lookup(item, "Size"),
               *time_text = g_hash_table_lookup(item, "LastModified");
    int64_t size = 0, mtime = 0;
    /* A slash here would be a store that ignores the delimiter, whose folders we would take for empty. */
    if (strchr(name, '/') || !size_text || !hf_parse_integer(hf_slice_of(size_text), &size) || size < 0)
        return refuse_page(error);
    if (time_text)
        hf_parse_time(hf_slice_of(time_text), &mtime, NULL);
    return hf_remote_add_entry(entries, name, hf_remote_stat(S_IFREG, (uint64_t)size, mtime), error);
}

bool hf_s3_parse_page(HfSlice xml, const char *prefix, GArray *entries, HfS3Page *page, GError **error) {
    g_auto(Document) document = {0};
    if (!document_parse(&document, xml))
        return refuse_page(error);
    const char *is_truncated = g_hash_table_lookup(document.texts, "/ListBucketResult/IsTruncated");
    const char *next = g_hash_table_lookup(document.texts, "/ListBucketResult/NextContinuationToken");
    bool is_last = g_strcmp0(is_truncated, "false") == 0;
    bool is_encoded =
        g_strcmp0(g_hash_table_lookup(document.texts, "/ListBucketResult/EncodingType"), "url") == 0;
    if (!is_last && !(next && *next))
        return refuse_page(error);
    for (unsigned i = 0; i < document.items->len; i++)
        if (!add_item(document.items->pdata[i], is_encoded, prefix, entries, error))
            return false;
    *page = (HfS3Page){is_last ? NULL : g_strdup(next), document.items->len > 0};
    return true;
}

char *hf_s3_error_code(HfSlice xml) {
    g_auto(Document) document = {0};
    return document_parse(&document, xml) ? g_strdup(g_hash_table_lookup(document.texts, "/Error/Code"))
                                          : NULL;
}
