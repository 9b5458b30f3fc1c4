/* What servers send, and what names them. The first byte picks the parser. */
#include "base/reader.h"
#include "base/url.h"
#include "fuzz.h"
#include "remote/aws_profile.h"
#include "remote/hadoop_settings.h"
#include "remote/key_folders.h"
#include "remote/namenodes.h"
#include "remote/pages.h"
#include "remote/ranges.h"
#include "remote/webhdfs_json.h"
#include "remote/xml.h"

static void check_names(const GArray *entries) {
    for (unsigned i = 0; i < entries->len; i++) {
        const char *name = g_array_index(entries, HfEntry, i).name;
        g_assert_true(*name && !strchr(name, '/') && !g_str_equal(name, ".") && !g_str_equal(name, ".."));
    }
}

static void check_folder(G_GNUC_UNUSED void *path, void *entries, G_GNUC_UNUSED void *unused) {
    check_names(entries);
}

static void parse_page(HfPageParser *parse, HfSlice input) {
    g_auto(HfPage) page = {0};
    g_autoptr(GHashTable) folders = hf_key_folders_new();
    bool ok = parse(input, &page);
    for (unsigned i = 0; ok && i < page.keys->len; i++) {
        const HfEntry *key = &g_array_index(page.keys, HfEntry, i);
        hf_key_folders_add(folders, "s3://bucket", key->name, key->stat, &(uint64_t){0}, NULL);
    }
    hf_key_folders_finish(folders);
    g_hash_table_foreach(folders, check_folder, NULL);
}

static void parse_xml(HfSlice input) {
    g_autoptr(GHashTable) settings = hf_hadoop_settings_load(NULL, NULL);
    parse_page(hf_s3_parse_page, input);
    parse_page(hf_azure_parse_page, input);
    g_free(hf_xml_error_code(input));
    hf_hadoop_settings_parse(input, settings);
    g_autoptr(GPtrArray) namenodes = hf_find_namenodes("hdfs://", settings, NULL);
    g_assert_true(!namenodes || namenodes->len);
}

static void parse_json(HfSlice input) {
    g_autoptr(GArray) entries = hf_entries_new();
    g_autofree char *last = NULL;
    HfObject object = {0};
    hf_webhdfs_parse_page(input, entries, &last, NULL);
    check_names(entries);
    hf_webhdfs_parse_status(input, &object, NULL);
    g_free(object.version);
    g_free(hf_webhdfs_parse_exception(input));
    g_free(hf_webhdfs_parse_token(input));
    g_free(hf_webhdfs_find_datanode(input, "a:1"));
    parse_page(hf_gcs_parse_page, input);
    g_auto(HfCredential) keys = {0};
    hf_aws_parse_issued(input, &keys, NULL);
}

static void parse_lines(HfSlice input) {
    g_auto(HfResponse) response = {HF_HTTP_PARTIAL,
                                   .headers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    hf_aws_read_section(input, "default", response.headers);
    uint64_t offset = 0, total = 0;
    hf_put_text(&response.body, "four");
    g_hash_table_insert(response.headers, g_strdup("content-range"),
                        g_strndup((const char *)input.data, input.size));
    g_assert_true(!hf_response_range(&response, &offset, &total) || offset + response.body.size <= total);
}

static void parse_url(HfSlice input) {
    g_auto(HfBuffer) url = {0};
    hf_put_text(&url, "s3://");
    hf_put(&url, input);
    const char *text = hf_buffer_text(&url);
    char *paths[] = {hf_path_resolve(text), hf_path_parent(text)};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_assert_true(!strncmp(paths[i], text, hf_url_origin_size(text)));
        g_free(paths[i]);
    }
    g_free(hf_path_without_secrets(text));
}

void fuzz_remote(HfSlice input) {
    static void (*const parsers[])(HfSlice) = {parse_xml, parse_json, parse_lines, parse_url};
    HfReader in = hf_reader(input);
    uint8_t choice = hf_read_u8(&in);
    parsers[choice % G_N_ELEMENTS(parsers)](in.rest);
}
