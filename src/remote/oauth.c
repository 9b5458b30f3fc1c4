#include "remote/oauth.h"

#include "base/text.h"
#include "codec/cipher.h"
#include "remote/helper.h"
#include "remote/json.h"

enum { MAX_ANSWER_SIZE = 1 << 20, LONGEST_LIFE = 86400 };

bool hf_bearer_adopt(HfCredential *credential, HfSlice token, const char *origin, GError **error) {
    credential->token = g_strstrip(g_strndup(token.size ? (const char *)token.data : "", token.size));
    return g_regex_match_simple("^[!-~]+\\z", credential->token, G_REGEX_RAW, 0) ||
           hf_fail(error, HF_ERROR_IO, "%s gives no access token, or more than that", origin);
}

/* Only the code is shown, since the description can quote a secret. */
static bool refuse(const HfResponse *response, const json_t *answer, GError **error) {
    const char *code = hf_json_text(answer, "error");
    g_autofree char *reason = g_strconcat(
        "and gives no access token: ", code ? code : "with no error code",
        g_strcmp0(code, "invalid_grant") ? ""
                                         : "; the credential has expired or was revoked, so log in again",
        NULL);
    hf_http_refuse(response, reason, error);
    if (error && hf_error_is(*error, HF_ERROR_NOT_FOUND))
        (*error)->code = HF_ERROR_IO; /* or the file would seem to be missing */
    return false;
}

bool hf_bearer_request(HfHttp *http, const char *url, HfBuffer *form, HfCredential *credential,
                       GError **error) {
    g_auto(HfResponse) response = {0};
    HfRequest request = {url, .max_size = MAX_ANSWER_SIZE, .method = "POST", .form = hf_buffer_text(form)};
    if (!g_regex_match_simple("^https?://", url, G_REGEX_RAW, 0))
        return hf_invalid(error, "the address for access tokens must begin with https://");
    if (!hf_http_send(http, request, &response, error))
        return false;
    g_autoptr(json_t) answer = hf_json_parse(hf_buffer_slice(&response.body));
    const char *token = hf_json_text(answer, "access_token");
    if (response.status != HF_HTTP_OK || !token)
        return refuse(&response, answer, error);
    json_int_t life = CLAMP(json_integer_value(json_object_get(answer, "expires_in")), 0, LONGEST_LIFE);
    hf_credential_set_end(credential, life ? g_get_real_time() + life * G_USEC_PER_SEC : 0);
    return hf_bearer_adopt(credential, hf_slice_of(token), "the server", error);
}

/* Nothing says when such a token ends, so it is used until it is refused. */
bool hf_bearer_from_command(const HfRemoteSettings *settings, const char *folder, HfCredential *credential,
                            GError **error) {
    static const char role[] = "-o token_command";
    g_auto(HfSecret) output = {0};
    hf_credential_set_end(credential, 0);
    return hf_run_helper(role, settings->token_command, folder, settings->timeout, &output, error) &&
           hf_bearer_adopt(credential, hf_buffer_slice(&output), role, error);
}
