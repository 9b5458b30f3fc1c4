/* s3://: Amazon S3 and the stores that speak its protocol. A folder is a prefix that some key has. */
#include "base/limits.h"
#include "base/url.h"
#include "remote/ranges.h"
#include "remote/s3_request.h"
#include "remote/s3_xml.h"

typedef struct {
    HfRangeService base;
    HfAwsProfile profile;
    pthread_mutex_t lock;
    GHashTable *regions; /* of the buckets that have said they are elsewhere */
} S3;

typedef struct {
    const char *location, *key, *query, *range;
    size_t max_size;
} Call;

static const char *key_of(const char *location) {
    const char *path = location + hf_url_origin_size(location);
    return path + (*path == '/');
}

static char *bucket_of(const char *location) {
    const char *bucket = strchr(location, '/') + 2;
    return g_strndup(bucket, hf_url_origin_size(location) - (size_t)(bucket - location));
}

static char *region_of(S3 *s3, const char *bucket) {
    HF_LOCK(&s3->lock);
    const char *learned = g_hash_table_lookup(s3->regions, bucket);
    return g_strdup(learned ? learned : s3->profile.region);
}

/* We take only a region's name from such an answer. Its Location could lead our credentials anywhere. */
static bool learn_region(S3 *s3, const char *bucket, const char *tried, const HfResponse *response) {
    const char *region = hf_response_header(response, "x-amz-bucket-region");
    if (hf_is_range_status(response->status) || !region || g_str_equal(region, tried) ||
        !hf_is_host_label(region))
        return false;
    HF_LOCK(&s3->lock);
    g_hash_table_insert(s3->regions, g_strdup(bucket), g_strdup(region));
    return true;
}

static bool send_to(S3 *s3, const char *bucket, const char *region, Call call, HfResponse *response,
                    GError **error) {
    g_autofree char *url = hf_s3_url(&s3->profile, region, bucket, call.key, call.query);
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    if (call.range)
        g_strv_builder_add(lines, call.range);
    if (s3->profile.key_id)
        hf_s3_sign(&s3->profile, region, url, lines);
    g_auto(GStrv) headers = g_strv_builder_end(lines);
    HfRequest request = {url, (const char *const *)headers, call.max_size, .ca_file = s3->profile.ca_file};
    return hf_http_get(s3->base.base.http, request, response, error);
}

static bool refuse(const S3 *s3, const HfResponse *response, GError **error) {
    enum { FORBIDDEN = 403 };
    g_autofree char *code = hf_s3_error_code(hf_buffer_slice(&response->body));
    bool wants_keys = response->status == FORBIDDEN && !s3->profile.key_id;
    g_autofree char *reason = g_strconcat(
        code ? code : "with no S3 error code",
        wants_keys ? "; no AWS_ACCESS_KEY_ID or profile gives keys, so the request was not signed" : "",
        NULL);
    return hf_http_refuse(response, reason, error);
}

static bool send_call(S3 *s3, Call call, HfResponse *response, GError **error) {
    g_autofree char *bucket = bucket_of(call.location), *tried = region_of(s3, bucket);
    if (!send_to(s3, bucket, tried, call, response, error))
        return false;
    if (learn_region(s3, bucket, tried, response)) {
        g_autofree char *region = region_of(s3, bucket);
        if (!send_to(s3, bucket, region, call, response, error))
            return false;
    }
    return hf_is_range_status(response->status) || refuse(s3, response, error);
}

static bool get_range(HfService *service, const char *location, const char *range, size_t max_size,
                      HfResponse *response, GError **error) {
    if (!*key_of(location))
        return hf_fail(error, HF_ERROR_NOT_FOUND, "this is a bucket, and a file is needed");
    return send_call((S3 *)service, (Call){location, key_of(location), NULL, range, max_size}, response,
                     error);
}

static bool list_page(S3 *s3, const char *location, const char *token, bool wants_all, GArray *entries,
                      HfS3Page *page, GError **error) {
    g_autofree char *prefix = g_strconcat(key_of(location), *key_of(location) ? "/" : "", NULL);
    g_auto(HfBuffer) query = {0};
    g_auto(HfResponse) response = {0};
    if (token) {
        hf_put_text(&query, "continuation-token=");
        hf_put_url_text(&query, token, NULL);
        hf_put_text(&query, "&");
    }
    hf_put_format(&query,
                  "delimiter=%%2F&encoding-type=url&list-type=2&%sprefix=", wants_all ? "" : "max-keys=2&");
    hf_put_url_text(&query, prefix, NULL);
    return send_call(s3, (Call){location, "", hf_buffer_text(&query), NULL, HF_MAX_SIDE_FILE_SIZE}, &response,
                     error) &&
           hf_s3_parse_page(hf_buffer_slice(&response.body), prefix, entries, page, error);
}

/* A page can be empty and yet not the last. */
static bool list_pages(S3 *s3, const char *location, bool wants_all, GArray *entries, GError **error) {
    g_autofree char *token = NULL;
    bool exists = !*key_of(location);
    for (unsigned number = 1;; number++) {
        HfS3Page page = {0};
        g_autofree char *used = g_steal_pointer(&token);
        if (!list_page(s3, location, used, wants_all, entries, &page, error))
            return false;
        token = page.next;
        exists |= page.has_keys;
        if (!token || (exists && !wants_all))
            return exists || hf_fail(error, HF_ERROR_NOT_FOUND, "there is no such key or folder");
        if (!hf_remote_check_page(number, used, token, error))
            return false;
    }
}

static int compare_folders_first(const void *left, const void *right) {
    const HfEntry *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : S_ISDIR(b->stat.mode) - S_ISDIR(a->stat.mode);
}

/* Many tools mark a folder by an object of its name. */
static bool list_folder(HfService *service, const char *location, GArray *entries, GError **error) {
    g_autoptr(GArray) found = hf_entries_new();
    if (!list_pages((S3 *)service, location, true, found, error))
        return false;
    g_array_sort(found, compare_folders_first);
    const HfEntry *all = (const HfEntry *)found->data;
    for (unsigned i = 0; i < found->len; i++)
        if (!i || !g_str_equal(all[i].name, all[i - 1].name))
            hf_remote_add_entry(entries, all[i].name, all[i].stat, NULL);
    return true;
}

static bool stat_location(HfService *service, const char *location, HfStat *stat, GError **error) {
    g_autoptr(GArray) some = hf_entries_new();
    g_autoptr(GError) fault = NULL;
    *stat = hf_remote_stat(S_IFDIR, 0, 0);
    if (list_pages((S3 *)service, location, false, some, &fault) || !*key_of(location) ||
        !hf_error_is(fault, HF_ERROR_NOT_FOUND))
        return hf_check(fault, error);
    g_auto(HfBuffer) tail = {0};
    HfObject object = {0};
    bool ok = hf_ranges_open(service, location, &object, &tail, error);
    *stat = object.stat;
    g_free(object.version);
    return ok;
}

static void service_free(HfService *service) {
    S3 *s3 = (S3 *)service;
    hf_aws_profile_clear(&s3->profile);
    g_hash_table_unref(s3->regions);
    pthread_mutex_destroy(&s3->lock);
    g_free(s3);
}

HfService *hf_s3_service_new(HfHttp *http, const HfRemoteSettings *settings, GError **error) {
    S3 *s3 = g_new(S3, 1);
    *s3 = (S3){
        .base = {{hf_ranges_open, hf_ranges_read, stat_location, list_folder, service_free, http}, get_range},
        .regions = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    pthread_mutex_init(&s3->lock, NULL);
    if (hf_aws_profile_load(&s3->profile, settings, error))
        return &s3->base.base;
    service_free(&s3->base.base);
    return NULL;
}
