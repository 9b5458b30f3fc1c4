#include "remote/google_credentials.h"

#include "base/text.h"
#include "codec/cipher.h"
#include "remote/json.h"

#include <openssl/pem.h>

#define USUAL_TOKEN_URL "https://oauth2.googleapis.com/token"
#define READ_ONLY "https://www.googleapis.com/auth/devstorage.read_only"

enum { ASSERTION_SECONDS = 3600 };

G_DEFINE_AUTOPTR_CLEANUP_FUNC(BIO, BIO_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EVP_PKEY, EVP_PKEY_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EVP_MD_CTX, EVP_MD_CTX_free)

static void put_base64url(HfBuffer *out, HfSlice bytes) {
    g_autofree char *text = g_base64_encode(bytes.data, bytes.size);
    g_strdelimit(g_strdelimit(text, "+", '-'), "/", '_');
    hf_put(out, hf_slice(text, strcspn(text, "=")));
}

/* Takes over `part`. */
static void put_part(HfBuffer *out, json_t *part) {
    char *text = json_dumps(part, JSON_COMPACT);
    put_base64url(out, hf_slice_of(text ? text : ""));
    free(text);
    json_decref(part);
}

/* The empty password keeps OpenSSL from asking for one on the terminal. */
static bool put_signature(HfBuffer *token, const char *private_key) {
    g_autoptr(BIO) text = BIO_new_mem_buf(private_key, -1);
    g_autoptr(EVP_PKEY) key = PEM_read_bio_PrivateKey(text, NULL, NULL, "");
    g_autoptr(EVP_MD_CTX) context = EVP_MD_CTX_new();
    size_t size = key ? (size_t)EVP_PKEY_get_size(key) : 0;
    g_autofree uint8_t *signature = g_malloc(size);
    if (!key || EVP_DigestSignInit(context, NULL, EVP_sha256(), NULL, key) != 1 ||
        EVP_DigestSign(context, signature, &size, token->data, token->size) != 1)
        return false;
    hf_put_u8(token, '.');
    put_base64url(token, hf_slice(signature, size));
    return true;
}

static bool put_assertion(HfBuffer *form, const json_t *account, const char *url, GError **error) {
    const char *email = hf_json_text(account, "client_email"), *key = hf_json_text(account, "private_key");
    json_int_t now = g_get_real_time() / G_USEC_PER_SEC;
    g_auto(HfSecret) token = {0};
    put_part(&token, json_pack("{s:s, s:s, s:s*}", "alg", "RS256", "typ", "JWT", "kid",
                               hf_json_text(account, "private_key_id")));
    hf_put_u8(&token, '.');
    put_part(&token, json_pack("{s:s*, s:s, s:s, s:I, s:I}", "iss", email, "scope", READ_ONLY, "aud", url,
                               "iat", now, "exp", now + ASSERTION_SECONDS));
    if (!email || !key || !put_signature(&token, key))
        return hf_invalid(error, "the service account lacks its client_email or a sound private_key");
    hf_put_parameter(form, "grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer");
    hf_put_parameter(form, "assertion", hf_buffer_text(&token));
    return true;
}

static bool put_form(HfBuffer *form, const json_t *file, const char *url, GError **error) {
    static const char *const of_user[] = {"client_id", "client_secret", "refresh_token"};
    const char *type = hf_json_text(file, "type");
    if (!type)
        return hf_invalid(error, "expected Google's credentials, as JSON with a type");
    if (g_str_equal(type, "service_account"))
        return put_assertion(form, file, url, error);
    hf_put_parameter(form, "grant_type", "refresh_token");
    for (size_t i = 0; i < G_N_ELEMENTS(of_user); i++)
        hf_put_parameter(form, of_user[i], hf_json_text(file, of_user[i]));
    g_autofree char *shown = hf_excerpt(hf_slice_of(type));
    return g_str_equal(type, "authorized_user") ||
           hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "credentials of the type %s need -o token_command='gcloud auth application-default "
                   "print-access-token'",
                   shown);
}

bool hf_google_issue(HfHttp *http, const char *path, HfCredential *credential, GError **error) {
    g_auto(HfSecret) content = {0};
    g_auto(HfSecret) form = {0};
    if (!hf_load_credential_file(path, &content, error))
        return false;
    g_autoptr(json_t) file = hf_json_parse(hf_buffer_slice(&content));
    g_autofree char *url = HF_FIRST_OF(hf_json_text(file, "token_uri"), USUAL_TOKEN_URL);
    const char *project = hf_json_text(file, "quota_project_id");
    credential->id = project && !strpbrk(project, "\r\n") ? g_strdup(project) : NULL;
    return (put_form(&form, file, url, error) && hf_bearer_request(http, url, &form, credential, error)) ||
           hf_fail_at(error, path, HF_NO_OFFSET);
}
