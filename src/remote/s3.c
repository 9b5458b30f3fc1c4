/* s3://: Amazon S3 and the stores that speak its protocol. */
#include "remote/key_folders.h"
#include "remote/object_store.h"
#include "remote/s3_request.h"
#include "remote/xml.h"

typedef struct {
    HfObjectStore base;
    HfAwsProfile profile;
    _Atomic(const char *) region; /* interned; the bucket may say that it is elsewhere */
} S3;

static bool issue(void *data, G_GNUC_UNUSED const HfCredential *sound, HfCredential *fresh, GError **error) {
    const S3 *s3 = data;
    return hf_aws_issue(&s3->profile, s3->base.folder, s3->base.settings->timeout, fresh, error);
}

static char *query_of(const HfObjectCall *call) {
    HfBuffer query = {0};
    hf_put_parameter(&query, "continuation-token", call->token);
    hf_put_parameter(&query, "delimiter", call->delimiter);
    hf_put_parameter(&query, "encoding-type", "url");
    hf_put_parameter(&query, "list-type", "2");
    hf_put_parameter(&query, "max-keys", call->most_keys);
    hf_put_parameter(&query, "prefix", call->key);
    return hf_buffer_steal(&query);
}

static bool send_to(S3 *s3, const char *region, const HfCredential *keys, const HfObjectCall *call,
                    HfResponse *response, GError **error) {
    g_autofree char *query = call->range ? NULL : query_of(call),
                    *url =
                        hf_s3_url(&s3->profile, region, s3->base.bucket, call->range ? call->key : "", query);
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    hf_add_header(lines, "", call->range);
    if (keys->id)
        hf_s3_sign(keys, region, url, lines);
    g_auto(GStrv) headers = g_strv_builder_end(lines);
    HfRequest request = {url, (const char *const *)headers, call->max_size, .ca_file = s3->profile.ca_file};
    return hf_http_try(s3->base.http, request, response, error);
}

/* We take only a region's name from an answer that sends us elsewhere. Its Location could lead our
 * credentials anywhere. */
static bool send_call(HfObjectStore *store, const HfCredential *keys, const HfObjectCall *call,
                      HfResponse *response, GError **error) {
    S3 *s3 = (S3 *)store;
    const char *tried = s3->region;
    if (!send_to(s3, tried, keys, call, response, error))
        return false;
    const char *named = hf_response_header(response, "x-amz-bucket-region");
    if (hf_is_range_status(response->status) || !named || g_str_equal(named, tried) ||
        !hf_is_host_label(named))
        return true;
    s3->region = g_intern_string(named);
    return send_to(s3, s3->region, keys, call, response, error);
}

static char *explain(const HfCredential *keys, const HfResponse *response, bool *is_stale) {
    static const char *const expiries[] = {"ExpiredToken", "ExpiredTokenException", "TokenRefreshRequired",
                                           NULL};
    static const char *const strangers[] = {"InvalidAccessKeyId", "InvalidToken", "SignatureDoesNotMatch",
                                            NULL};
    g_autofree char *code = hf_xml_error_code(hf_buffer_slice(&response->body));
    bool has_expired = code && g_strv_contains(expiries, code);
    *is_stale = has_expired || (code && g_strv_contains(strangers, code));
    const char *advice = has_expired ? "; the AWS key has expired; a new one is taken from the profile's "
                                       "files or its credential_process, but not from variables"
                         : response->status == HF_HTTP_FORBIDDEN && !keys->id
                             ? "; no AWS_ACCESS_KEY_ID or profile gives keys, so the request was not signed"
                             : "";
    return g_strconcat(code ? code : "with no S3 error code", advice, NULL);
}

static void clear(HfObjectStore *store) {
    hf_aws_profile_clear(&((S3 *)store)->profile);
}

HfService *hf_s3_service_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                             GError **error) {
    static const HfObjectStoreClass class = {"S3",      HF_EMR_FOLDER_MARK, false,   issue,
                                             send_call, hf_s3_parse_page,   explain, clear};
    S3 *s3 = hf_object_store_new(sizeof *s3, &class, http, settings, origin);
    bool ok = hf_aws_profile_load(&s3->profile, settings, error);
    s3->region = g_intern_string(s3->profile.region);
    return hf_object_store_finish(&s3->base, ok);
}
