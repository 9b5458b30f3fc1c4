/* GETs that reuse connections, follow redirects and try again. Any thread may call these. */
#pragma once

#include "io/source.h"
#include "remote/settings.h"
#include "remote/transfer.h"

enum {
    HF_HTTP_OK = 200,
    HF_HTTP_PARTIAL = 206,
    HF_HTTP_BAD_REQUEST = 400,
    HF_HTTP_UNAUTHORIZED = 401,
    HF_HTTP_NOT_FOUND = 404,
    HF_HTTP_BAD_RANGE = 416,
};

typedef struct HfHttp HfHttp;

/* Borrows `settings`. */
HfHttp *hf_http_new(const HfRemoteSettings *settings, GError **error);
void hf_http_free(HfHttp *http);

/* True if there was an answer, of whatever status. The settings fill in the request's time-out and authority.
 */
bool hf_http_get(HfHttp *http, HfRequest request, HfResponse *response, GError **error);

/* Fails with the error that an unwanted answer stands for. `reason` is the server's, or NULL. */
bool hf_http_refuse(const HfResponse *response, const char *reason, GError **error);

/* Appends `text` with all but letters, digits, -._~ and the characters of `kept` percent-encoded. */
void hf_put_url_text(HfBuffer *out, const char *text, const char *kept);
