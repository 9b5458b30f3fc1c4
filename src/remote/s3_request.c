#include "remote/s3_request.h"

#include "base/url.h"
#include "remote/http.h"

#define ALGORITHM "AWS4-HMAC-SHA256"

enum { DIGEST_SIZE = 32, DATE_SIZE = 8 };

/* Other stores take the bucket in the path. Amazon prefers it in the host, unless it has dots, which no
 * certificate would cover. */
char *hf_s3_url(const HfAwsProfile *profile, const char *region, const char *bucket, const char *key,
                const char *query) {
    HfBuffer url = {0};
    bool is_in_host = !profile->endpoint && hf_is_host_label(bucket);
    if (profile->endpoint)
        hf_put_text(&url, profile->endpoint);
    else
        hf_put_format(&url, "https://%s%ss3.%s.amazonaws.com%s", is_in_host ? bucket : "",
                      is_in_host ? "." : "", region, g_str_has_prefix(region, "cn-") ? ".cn" : "");
    hf_put_text(&url, "/");
    g_autofree char *path = is_in_host ? g_strdup(key) : g_strconcat(bucket, *key ? "/" : "", key, NULL);
    hf_put_url_text(&url, path, "/");
    if (query)
        hf_put_format(&url, "?%s", query);
    return hf_buffer_steal(&url);
}

static char *sign(const char *secret, const char *scope, const char *text) {
    g_auto(HfBuffer) key = {0};
    g_auto(GStrv) parts = g_strsplit(scope, "/", 0);
    hf_put_format(&key, "AWS4%s", secret);
    for (char **part = parts; *part; part++) {
        g_autoptr(GHmac) hmac = g_hmac_new(G_CHECKSUM_SHA256, key.data, key.size);
        gsize size = DIGEST_SIZE;
        g_hmac_update(hmac, (const guchar *)*part, -1);
        key.size = 0;
        g_hmac_get_digest(hmac, hf_buffer_extend(&key, size), &size);
    }
    return g_compute_hmac_for_string(G_CHECKSUM_SHA256, key.data, key.size, text, -1);
}

static void add_signed(const char *name, const char *value, GStrvBuilder *headers, HfBuffer *lines,
                       HfBuffer *names) {
    g_autofree char *line = g_strconcat(name, ": ", value, NULL);
    g_strv_builder_add(headers, line);
    hf_put_format(lines, "%s:%s\n", name, value);
    hf_put_format(names, "%s%s", names->size ? ";" : "", name);
}

void hf_s3_sign(const HfCredential *keys, const char *region, const char *url, GStrvBuilder *headers) {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%Y%m%dT%H%M%SZ");
    g_autofree char *no_body = g_compute_checksum_for_string(G_CHECKSUM_SHA256, "", 0);
    const char *authority = strchr(url, '/') + 2, *path = url + hf_url_origin_size(url),
               *query = path + strcspn(path, "?");
    g_autofree char *host = g_strndup(authority, (size_t)(path - authority));
    g_auto(HfBuffer) request = {0};
    g_auto(HfBuffer) names = {0};
    hf_put_format(&request, "GET\n%.*s\n%s\n", (int)(query - path), path, query + (*query == '?'));
    add_signed("host", host, headers, &request, &names);
    add_signed("x-amz-content-sha256", no_body, headers, &request, &names);
    add_signed("x-amz-date", time, headers, &request, &names);
    if (keys->token)
        add_signed("x-amz-security-token", keys->token, headers, &request, &names);
    hf_put_format(&request, "\n%s\n%s", hf_buffer_text(&names), no_body);

    g_autofree char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, request.data, request.size);
    g_autofree char *scope = g_strdup_printf("%.*s/%s/s3/aws4_request", DATE_SIZE, time, region);
    g_autofree char *text = g_strjoin("\n", ALGORITHM, time, scope, digest, NULL);
    g_autofree char *signature = sign(keys->secret, scope, text);
    g_autofree char *line =
        g_strdup_printf("Authorization: " ALGORITHM " Credential=%s/%s, SignedHeaders=%s, Signature=%s",
                        keys->id, scope, hf_buffer_text(&names), signature);
    g_strv_builder_add(headers, line);
}
