/* Under Kerberos, a namenode issues a delegation token for each read that brings none, and keeps it for a
 * day. So we get one, and use and renew that. */
#include "remote/hdfs_client.h"

#include "codec/cipher.h"
#include "remote/hadoop_settings.h"
#include "remote/lease.h"
#include "remote/namenodes.h"
#include "remote/webhdfs_json.h"

enum { MAX_ANSWER_SIZE = 1 << 20 };

struct HfHdfsClient {
    HfHdfsRoute *route;
    HfLease *lease;
    char *user;
    const char *token_path;
    atomic_bool has_kerberos; /* from when the server first asks for it */
};

static bool is_token(const char *text) {
    return text && *text && !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_=")];
}

static bool load_token(const char *path, HfCredential *credential, GError **error) {
    g_auto(HfSecret) content = {0};
    if (!hf_load_credential_file(path, &content, error))
        return false;
    bool is_text = hf_slice_find(hf_buffer_slice(&content), '\0') == content.size;
    credential->token = g_strdup(g_strstrip(hf_buffer_text(&content)));
    hf_credential_reread_soon(credential);
    return (is_text && is_token(credential->token)) ||
           hf_invalid(error, "expected a delegation token as text, the urlString of GETDELEGATIONTOKEN") ||
           hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool manage_token(HfHdfsClient *client, const char *verb, const char *token, HfResponse *response) {
    g_auto(HfSecret) operation = {0};
    hf_put_format(&operation, "%sDELEGATIONTOKEN", verb);
    hf_put_parameter(&operation, "token", token);
    HfHdfsCall call = {"", hf_buffer_text(&operation), MAX_ANSWER_SIZE, "PUT",
                       .is_farewell = g_str_equal(verb, "CANCEL")};
    return hf_hdfs_route_send(client->route, call, response, NULL) && response->status == HF_HTTP_OK;
}

/* Only a renewal tells when a token ends. */
static bool renew_token(HfHdfsClient *client, HfCredential *credential) {
    g_auto(HfResponse) response = {0};
    bool ok = manage_token(client, "RENEW", credential->token, &response);
    int64_t end = ok ? hf_webhdfs_parse_long(hf_buffer_slice(&response.body)) : 0;
    hf_credential_set_end(credential, CLAMP(end, 0, INT64_MAX / 2000) * 1000);
    credential->ends_at = 0; /* that is for the namenode to say */
    return ok;
}

/* Where the server gives no token, each request negotiates. */
static bool get_token(HfHdfsClient *client, HfCredential *credential, GError **error) {
    g_auto(HfResponse) response = {0};
    if (!hf_hdfs_route_send(client->route,
                            (HfHdfsCall){"", "GETDELEGATIONTOKEN", .max_size = MAX_ANSWER_SIZE}, &response,
                            error))
        return false;
    if (response.status == HF_HTTP_UNAUTHORIZED || response.status >= HF_HTTP_SERVER_ERROR)
        return hf_http_refuse(&response,
                              response.status == HF_HTTP_UNAUTHORIZED
                                  ? "and needs a Kerberos ticket (kinit) or -o delegation_token_file=FILE"
                                  : NULL,
                              error);
    credential->token = hf_webhdfs_parse_token(hf_buffer_slice(&response.body));
    if (is_token(credential->token))
        renew_token(client, credential);
    else
        g_clear_pointer(&credential->token, g_free);
    return true;
}

static bool issue(void *data, const HfCredential *sound, HfCredential *fresh, GError **error) {
    HfHdfsClient *client = data;
    if (client->token_path)
        return load_token(client->token_path, fresh, error);
    if (!sound)
        return get_token(client, fresh, error);
    fresh->token = g_strdup(sound->token);
    return renew_token(client, fresh) || hf_fail(error, HF_ERROR_IO, "the token was not renewed");
}

static bool asks_for_ticket(const HfResponse *response) {
    const char *ways = hf_response_header(response, "www-authenticate");
    return response->status == HF_HTTP_UNAUTHORIZED && ways && strcasestr(ways, "negotiate");
}

static bool refuses_token(const HfResponse *response, const char *exception) {
    return response->status == HF_HTTP_UNAUTHORIZED || (exception && strstr(exception, "InvalidToken"));
}

static bool refuse(const HfResponse *response, const char *exception, const char *token, GError **error) {
    g_autoptr(GString) reason = g_string_new(exception);
    if (token)
        g_string_replace(reason, token, "TOKEN", 0);
    if (token && refuses_token(response, exception))
        g_string_prepend(reason, exception ? "and refuses the delegation token, which may have expired: "
                                           : "and refuses the delegation token");
    else if (!exception && response->status == HF_HTTP_UNAUTHORIZED)
        g_string_assign(reason, "and needs a Kerberos ticket (kinit) or -o delegation_token_file=FILE");
    return hf_http_refuse(response, reason->len ? reason->str : NULL, error);
}

/* With Kerberos the ticket names the user, and another name beside it is refused. */
static bool send_as(HfHdfsClient *client, const char *user, const char *token, HfHdfsCall call,
                    HfResponse *response, GError **error) {
    g_auto(HfSecret) identity = {0};
    hf_put_parameter(&identity, token ? "delegation" : "user.name", token ? token : user);
    call.identity = identity.size ? hf_buffer_text(&identity) : NULL;
    return hf_hdfs_route_send(client->route, call, response, error);
}

static bool call_with_token(HfHdfsClient *client, HfHdfsCall call, HfResponse *response, GError **error) {
    g_auto(HfCredential) credential = {0};
    if (!hf_lease_get(client->lease, &credential, error))
        return false;
    for (bool is_first = true; send_as(client, NULL, credential.token, call, response, error);
         is_first = false) {
        if (response->status == HF_HTTP_OK)
            return true;
        g_autofree char *exception = hf_webhdfs_parse_exception(hf_buffer_slice(&response->body));
        bool differs = false;
        if (is_first && refuses_token(response, exception) &&
            !hf_lease_replace(client->lease, &credential, &differs, error))
            return false;
        if (!differs)
            return refuse(response, exception, credential.token, error);
    }
    return false;
}

bool hf_hdfs_call(HfHdfsClient *client, HfHdfsCall call, HfResponse *response, GError **error) {
    if (client->token_path || client->has_kerberos)
        return call_with_token(client, call, response, error);
    if (!send_as(client, client->user, NULL, call, response, error))
        return false;
    if (asks_for_ticket(response)) {
        client->has_kerberos = true;
        return call_with_token(client, call, response, error);
    }
    g_autofree char *exception =
        response->status == HF_HTTP_OK ? NULL : hf_webhdfs_parse_exception(hf_buffer_slice(&response->body));
    return response->status == HF_HTTP_OK || refuse(response, exception, NULL, error);
}

/* A URL that names a host for WebHDFS needs none of Hadoop's settings, so a fault in them does not stop it.
 */
static GPtrArray *locate(const char *origin, GError **error) {
    bool needs_settings = g_ascii_tolower(*origin) == 'h';
    g_autofree char *folder = hf_hadoop_folder();
    g_autoptr(GHashTable) settings = hf_hadoop_settings_load(folder, needs_settings ? error : NULL);
    if (!settings && !needs_settings)
        settings = hf_hadoop_settings_load(NULL, NULL);
    return settings ? hf_find_namenodes(origin, settings, error) : NULL;
}

HfHdfsClient *hf_hdfs_client_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                                 GError **error) {
    GPtrArray *namenodes = locate(origin, error);
    if (!namenodes)
        return NULL;
    const char *user =
        settings->hdfs_user && *settings->hdfs_user ? settings->hdfs_user : hf_variable("HADOOP_USER_NAME");
    HfHdfsClient *client = g_new(HfHdfsClient, 1);
    *client = (HfHdfsClient){hf_hdfs_route_new(http, namenodes), hf_lease_new(issue, client),
                             HF_FIRST_OF(user, g_get_user_name()), settings->delegation_token_file, false};
    return client;
}

void hf_hdfs_client_free(HfHdfsClient *client) {
    g_auto(HfCredential) last = {0};
    g_auto(HfResponse) response = {0};
    hf_lease_free(client->lease, &last);
    if (last.token && !client->token_path)
        manage_token(client, "CANCEL", last.token, &response);
    hf_hdfs_route_free(client->route);
    g_free(client->user);
    g_free(client);
}
