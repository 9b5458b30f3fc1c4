/* abfs[s]:// and wasb[s]://CONTAINER@HOST: Azure's Blob service, which serves Data Lake's files too. */
#include "base/url.h"
#include "remote/azure_account.h"
#include "remote/object_store.h"
#include "remote/xml.h"

#define API_VERSION "2021-08-06"

typedef struct {
    HfObjectStore base;
    HfAzureAccount account;
} Azure;

static bool issue(void *data, G_GNUC_UNUSED const HfCredential *sound, HfCredential *fresh, GError **error) {
    const Azure *azure = data;
    return azure->base.settings->token_command
               ? hf_bearer_from_command(azure->base.settings, azure->base.folder, fresh, error)
               : hf_azure_issue(&azure->account, azure->base.http, fresh, error);
}

/* Sets `resource` to the same as a signature spells it, with the parameters in the order of their names. */
static char *url_of(const Azure *azure, const HfObjectCall *call, const char *signature, HfBuffer *resource) {
    const char *parameters[][2] = {
        {"comp", "list"},        {"delimiter", call->delimiter},  {"include", "metadata"},
        {"marker", call->token}, {"maxresults", call->most_keys}, {"prefix", *call->key ? call->key : NULL},
        {"restype", "container"}};
    HfBuffer url = {0};
    g_auto(HfBuffer) query = {0};
    hf_put_format(&url, "%s/%s%s", azure->account.endpoint, azure->base.bucket, call->range ? "/" : "");
    hf_put_url_text(&url, call->range ? call->key : "", "/");
    hf_put_format(resource, "/%s%s", azure->account.name,
                  hf_buffer_text(&url) + hf_url_origin_size(azure->account.endpoint));
    for (size_t i = 0; !call->range && i < G_N_ELEMENTS(parameters); i++) {
        hf_put_parameter(&query, parameters[i][0], parameters[i][1]);
        if (parameters[i][1])
            hf_put_format(resource, "\n%s:%s", parameters[i][0], parameters[i][1]);
    }
    if (signature)
        hf_put_format(&query, "%s%s", query.size ? "&" : "", signature + (*signature == '?'));
    hf_put_format(&url, "%s%s", query.size ? "?" : "", hf_buffer_text(&query));
    return hf_buffer_steal(&url);
}

/* Of the eleven standard headers that Shared Key signs, we send only the last, Range. */
static char *sign(const Azure *azure, const char *key, const char *range, const char *date,
                  const char *resource) {
    g_autofree char *text =
        g_strdup_printf("GET\n\n\n\n\n\n\n\n\n\n\n%s\nx-ms-date:%s\nx-ms-version:" API_VERSION "\n%s",
                        range ? strchr(range, ' ') + 1 : "", date, resource);
    uint8_t digest[32];
    gsize key_size = 0, size = sizeof digest;
    g_autofree uint8_t *bytes = g_base64_decode(key, &key_size);
    g_autoptr(GHmac) hmac = g_hmac_new(G_CHECKSUM_SHA256, bytes, key_size);
    g_hmac_update(hmac, (const uint8_t *)text, -1);
    g_hmac_get_digest(hmac, digest, &size);
    g_autofree char *signature = g_base64_encode(digest, size);
    return g_strconcat(azure->account.name, ":", signature, NULL);
}

/* Hadoop frames each page of a page blob, so its bytes are not the file's. */
static bool send_call(HfObjectStore *store, const HfCredential *credential, const HfObjectCall *call,
                      HfResponse *response, GError **error) {
    g_auto(HfBuffer) resource = {0};
    g_autofree char *url = url_of((Azure *)store, call, credential->id, &resource), *date = hf_http_now(),
                    *signature = credential->secret ? sign((Azure *)store, credential->secret, call->range,
                                                           date, hf_buffer_text(&resource))
                                                    : NULL;
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    hf_add_header(lines, "", call->range);
    hf_add_header(lines, "x-ms-date: ", date);
    hf_add_header(lines, "x-ms-version: ", API_VERSION);
    hf_add_header(lines, "Authorization: SharedKey ", signature);
    hf_add_header(lines, "Authorization: Bearer ", credential->token);
    g_auto(GStrv) headers = g_strv_builder_end(lines);
    return hf_http_try(store->http,
                       (HfRequest){url, (const char *const *)headers, .max_size = call->max_size}, response,
                       error) &&
           (g_strcmp0(hf_response_header(response, "x-ms-blob-type"), "PageBlob") != 0 ||
            hf_fail(error, HF_ERROR_UNSUPPORTED,
                    "this is a page blob; copy it out with `hadoop fs -get`, and read the copy"));
}

static char *explain(const HfCredential *credential, const HfResponse *response, bool *is_stale) {
    g_autofree char *code = hf_xml_error_code(hf_buffer_slice(&response->body));
    bool is_anonymous = !credential->id && !credential->secret && !credential->token;
    *is_stale = response->status == HF_HTTP_UNAUTHORIZED || !g_strcmp0(code, "AuthenticationFailed");
    const char *advice =
        is_anonymous && response->status < HF_HTTP_SERVER_ERROR
            ? "; the request was anonymous, with no AZURE_STORAGE_KEY, other credential or -o token_command"
        : *is_stale ? "; the key, signature or token has expired or is not valid"
                    : "";
    return g_strconcat(code ? code : "with no Azure error code", advice, NULL);
}

static void clear(HfObjectStore *store) {
    hf_azure_account_clear(&((Azure *)store)->account);
}

HfService *hf_azure_service_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                                GError **error) {
    static const HfObjectStoreClass class = {"Azure", "",   true, issue, send_call, hf_azure_parse_page,
                                             explain, clear};
    Azure *azure = hf_object_store_new(sizeof *azure, &class, http, settings, origin);
    char *at = strchr(azure->base.bucket, '@');
    if (at)
        *at = '\0';
    return hf_object_store_finish(
        &azure->base,
        at ? hf_azure_account_load(&azure->account, at + 1, settings, error)
           : hf_invalid(error, "expected CONTAINER@ACCOUNT.dfs.core.windows.net after the scheme"));
}
