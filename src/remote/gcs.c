/* gs://: Google Cloud Storage, by its JSON API. */
#include "base/url.h"
#include "remote/google_credentials.h"
#include "remote/json.h"
#include "remote/key_folders.h"
#include "remote/object_store.h"

typedef struct {
    HfObjectStore base;
    char *endpoint;
    char *credentials_path; /* NULL if there is none */
} Gcs;

static bool issue(void *data, G_GNUC_UNUSED const HfCredential *sound, HfCredential *fresh, GError **error) {
    static const char variable[] = "CLOUDSDK_AUTH_ACCESS_TOKEN";
    const Gcs *gcs = data;
    if (gcs->base.settings->token_command)
        return hf_bearer_from_command(gcs->base.settings, gcs->base.folder, fresh, error);
    if (hf_variable(variable))
        return hf_bearer_adopt(fresh, hf_slice_of(hf_variable(variable)), variable, error);
    return !gcs->credentials_path || hf_google_issue(gcs->base.http, gcs->credentials_path, fresh, error);
}

static char *url_of(const Gcs *gcs, const HfObjectCall *call) {
    HfBuffer url = {0};
    hf_put_format(&url, "%s%s/storage/v1/b/", gcs->endpoint, call->range ? "/download" : "");
    hf_put_url_text(&url, gcs->base.bucket, NULL);
    if (call->range) {
        hf_put_text(&url, "/o/");
        hf_put_url_text(&url, call->key, NULL);
        hf_put_text(&url, "?alt=media");
    } else {
        hf_put_text(&url, "/o?fields=kind,nextPageToken,prefixes,items(name,size,updated)");
        hf_put_parameter(&url, "prefix", call->key);
        hf_put_parameter(&url, "delimiter", call->delimiter);
        hf_put_parameter(&url, "pageToken", call->token);
        hf_put_parameter(&url, "maxResults", call->most_keys);
    }
    return hf_buffer_steal(&url);
}

static bool send_call(HfObjectStore *store, const HfCredential *credential, const HfObjectCall *call,
                      HfResponse *response, GError **error) {
    g_autofree char *url = url_of((Gcs *)store, call);
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    hf_add_header(lines, "", call->range);
    hf_add_header(lines, "Authorization: Bearer ", credential->token);
    hf_add_header(lines, "x-goog-user-project: ", credential->id);
    g_auto(GStrv) headers = g_strv_builder_end(lines);
    return hf_http_try(store->http,
                       (HfRequest){url, (const char *const *)headers, .max_size = call->max_size}, response,
                       error);
}

/* A download's errors are plain text. */
static char *explain(const HfCredential *credential, const HfResponse *response, bool *is_stale) {
    g_autoptr(json_t) answer = hf_json_parse(hf_buffer_slice(&response->body));
    const char *message = hf_json_text(json_object_get(answer, "error"), "message");
    *is_stale = response->status == HF_HTTP_UNAUTHORIZED;
    if (!credential->token && (*is_stale || response->status == HF_HTTP_FORBIDDEN))
        return g_strdup(
            "and the request was anonymous; give GOOGLE_APPLICATION_CREDENTIALS or -o token_command");
    return g_strdup(*is_stale ? "and the access token has expired or is not valid" : message);
}

static void clear(HfObjectStore *store) {
    g_free(((Gcs *)store)->endpoint);
    g_free(((Gcs *)store)->credentials_path);
}

/* An emulator gets the user's own login only if it is named. */
static char *locate_credentials(bool is_emulated) {
    const char *named = hf_variable("GOOGLE_APPLICATION_CREDENTIALS");
    g_autofree char *usual = g_build_filename(g_get_home_dir(), ".config/gcloud", NULL),
                    *folder = HF_FIRST_OF(hf_variable("CLOUDSDK_CONFIG"), usual),
                    *login = g_build_filename(folder, "application_default_credentials.json", NULL);
    return named || (!is_emulated && g_file_test(login, G_FILE_TEST_EXISTS))
               ? g_canonicalize_filename(named ? named : login, NULL)
               : NULL;
}

HfService *hf_gcs_service_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                              GError **error) {
    static const HfObjectStoreClass class = {"Cloud Storage", HF_EMR_FOLDER_MARK, false,   issue,
                                             send_call,       hf_gcs_parse_page,  explain, clear};
    Gcs *gcs = hf_object_store_new(sizeof *gcs, &class, http, settings, origin);
    const char *host = settings->endpoint ? NULL : hf_variable("STORAGE_EMULATOR_HOST");
    g_autofree char *emulator = host ? g_strconcat(hf_is_url(host) ? "" : "http://", host, NULL) : NULL;
    gcs->endpoint = HF_FIRST_OF(settings->endpoint, emulator, "https://storage.googleapis.com");
    gcs->credentials_path = locate_credentials(emulator != NULL);
    return hf_object_store_finish(&gcs->base, hf_check_endpoint(gcs->endpoint, "Cloud Storage", error));
}
