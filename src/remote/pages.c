#include "remote/pages.h"

#include "base/parse.h"
#include "remote/json.h"
#include "remote/xml.h"

void hf_page_clear(HfPage *page) {
    g_clear_pointer(&page->keys, g_array_unref);
    g_clear_pointer(&page->next, g_free);
}

/* These two take over `key`, which is NULL if the item has none. */

static bool add_prefix(HfPage *page, char *key) {
    g_array_append_vals(page->keys, &(HfEntry){key, hf_remote_stat(S_IFDIR, 0, 0)}, 1);
    page->has_prefixes = true;
    return key && g_str_has_suffix(key, "/");
}

static bool add_object(HfPage *page, char *key, const char *size_text, int64_t mtime) {
    int64_t size = 0;
    bool ok = key && size_text && hf_parse_integer(hf_slice_of(size_text), &size) && size >= 0;
    g_array_append_vals(page->keys, &(HfEntry){key, hf_remote_stat(S_IFREG, (uint64_t)size, mtime)}, 1);
    return ok;
}

static int64_t iso_time(const char *text) {
    int64_t milliseconds = 0;
    return text && hf_parse_time(hf_slice_of(text), &milliseconds, NULL) ? milliseconds : 0;
}

static bool says(GHashTable *texts, const char *path, const char *word) {
    const char *text = g_hash_table_lookup(texts, path);
    return text && !g_ascii_strcasecmp(text, word);
}

/* Amazon's encoding has + for a space. Not every store encodes when asked to, but it says if it has. */
static bool add_s3_item(HfPage *page, GHashTable *item, bool is_encoded) {
    bool is_prefix = says(item, "", "/ListBucketResult/CommonPrefixes");
    char *text = g_hash_table_lookup(item, is_prefix ? "/Prefix" : "/Key"),
         *key =
             text && is_encoded ? g_uri_unescape_string(g_strdelimit(text, "+", ' '), NULL) : g_strdup(text);
    return is_prefix ? add_prefix(page, key)
                     : add_object(page, key, g_hash_table_lookup(item, "/Size"),
                                  iso_time(g_hash_table_lookup(item, "/LastModified")));
}

bool hf_s3_parse_page(HfSlice answer, HfPage *page) {
    g_auto(HfXml) xml = {0};
    page->keys = hf_entries_new();
    bool ok = hf_xml_parse(
        &xml, answer,
        (const char *[]){"/ListBucketResult/Contents", "/ListBucketResult/CommonPrefixes", NULL});
    for (unsigned i = 0; ok && i < xml.items->len; i++)
        ok = add_s3_item(page, xml.items->pdata[i], says(xml.texts, "/ListBucketResult/EncodingType", "url"));
    if (says(xml.texts, "/ListBucketResult/IsTruncated", "false"))
        return ok;
    page->next = g_strdup(g_hash_table_lookup(xml.texts, "/ListBucketResult/NextContinuationToken"));
    return ok && page->next && *page->next;
}

bool hf_gcs_parse_page(HfSlice answer, HfPage *page) {
    g_autoptr(json_t) listing = hf_json_parse(answer);
    const json_t *prefixes = json_object_get(listing, "prefixes"), *items = json_object_get(listing, "items");
    page->keys = hf_entries_new();
    page->next = g_strdup(hf_json_text(listing, "nextPageToken"));
    bool ok = !g_strcmp0(hf_json_text(listing, "kind"), "storage#objects") &&
              (!prefixes || json_is_array(prefixes)) && (!items || json_is_array(items));
    for (size_t i = 0; ok && i < json_array_size(prefixes); i++)
        ok = add_prefix(page, g_strdup(json_string_value(json_array_get(prefixes, i))));
    for (size_t i = 0; ok && i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        ok = add_object(page, g_strdup(hf_json_text(item, "name")), hf_json_text(item, "size"),
                        iso_time(hf_json_text(item, "updated")));
    }
    return ok;
}

/* A folder is a blob with no bytes, which says what it is in one of three ways. */
static bool add_azure_item(HfPage *page, GHashTable *item) {
    const char *name = g_hash_table_lookup(item, "/Name");
    g_autofree char *key =
        says(item, "/Name@Encoded", "true") ? g_uri_unescape_string(name, NULL) : g_strdup(name);
    if (says(item, "", "/EnumerationResults/Blobs/BlobPrefix"))
        return add_prefix(page, g_steal_pointer(&key));
    bool is_folder = says(item, "/Metadata/hdi_isfolder", "true") ||
                     says(item, "/Metadata/asv_isfolder", "true") ||
                     says(item, "/Properties/ResourceType", "directory");
    return add_object(page, key ? g_strconcat(key, is_folder ? "/" : "", NULL) : NULL,
                      is_folder ? "0" : g_hash_table_lookup(item, "/Properties/Content-Length"),
                      hf_http_time(g_hash_table_lookup(item, "/Properties/Last-Modified")));
}

bool hf_azure_parse_page(HfSlice answer, HfPage *page) {
    g_auto(HfXml) xml = {0};
    page->keys = hf_entries_new();
    bool ok = hf_xml_parse(&xml, answer,
                           (const char *[]){"/EnumerationResults/Blobs/Blob",
                                            "/EnumerationResults/Blobs/BlobPrefix", NULL}) &&
              g_hash_table_contains(xml.texts, "/EnumerationResults/Blobs");
    for (unsigned i = 0; ok && i < xml.items->len; i++)
        ok = add_azure_item(page, xml.items->pdata[i]);
    const char *next = g_hash_table_lookup(xml.texts, "/EnumerationResults/NextMarker");
    page->next = next && *next ? g_strdup(next) : NULL;
    return ok;
}
