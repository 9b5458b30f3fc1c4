/* Requests to one service, which reuse connections, follow redirects and try again. Any thread may call
 * these. */
#pragma once

#include "io/source.h"
#include "remote/settings.h"
#include "remote/transfer.h"

enum {
    HF_HTTP_OK = 200,
    HF_HTTP_PARTIAL = 206,
    HF_HTTP_BAD_REQUEST = 400,
    HF_HTTP_UNAUTHORIZED = 401,
    HF_HTTP_FORBIDDEN = 403,
    HF_HTTP_NOT_FOUND = 404,
    HF_HTTP_BAD_RANGE = 416,
    HF_HTTP_SERVER_ERROR = 500,
};

typedef struct HfHttp HfHttp;

/* Borrows `settings`. */
HfHttp *hf_http_new(const HfRemoteSettings *settings, GError **error);
void hf_http_free(HfHttp *http);

/* These three are true if there was an answer, of whatever status. */

/* One try. The settings fill in the request's authority, and its time-out unless it has one. */
bool hf_http_try(HfHttp *http, HfRequest request, HfResponse *response, GError **error);

/* Calls `try_once` again after a status or an error that may pass, within the settings' bounds. */
typedef bool HfHttpTry(void *data, HfResponse *response, GError **error);
bool hf_http_persist(HfHttp *http, HfHttpTry *try_once, void *data, HfResponse *response, GError **error);

/* The same, where every try is the same request. */
bool hf_http_send(HfHttp *http, HfRequest request, HfResponse *response, GError **error);

/* Fails with the error that an unwanted answer stands for. `reason` is the server's, or NULL. */
bool hf_http_refuse(const HfResponse *response, const char *reason, GError **error);

/* Appends `text` with all but letters, digits, -._~ and the characters of `kept` percent-encoded. */
void hf_put_url_text(HfBuffer *out, const char *text, const char *kept);

/* Appends NAME=VALUE to a query or a form, unless `value` is NULL. */
void hf_put_parameter(HfBuffer *out, const char *name, const char *value);

/* Fails unless `url` is like https://HOST[:PORT][/PATH]. Drops a slash at its end. */
bool hf_check_endpoint(char *url, const char *service, GError **error);

/* The milliseconds of a date as HTTP writes it; 0 if it is NULL or none. */
int64_t hf_http_time(const char *date);

/* The present as such a date, which the caller frees. */
char *hf_http_now(void);

/* Adds a header's line, unless `value` is NULL. `start` is all that comes before that. */
void hf_add_header(GStrvBuilder *lines, const char *start, const char *value);
