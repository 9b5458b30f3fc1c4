#include "remote/http.h"

#include "base/cancel.h"
#include "base/text.h"

enum {
    MAX_REDIRECTS = 10,
    MAX_REASON_SIZE = 400,
    TOO_MANY_REQUESTS = 429,
    REQUEST_TIMEOUT = 408,
    SERVER_ERROR = 500,
    FIRST_PAUSE = 200000, /* microseconds */
    LONGEST_PAUSE = 10000000,
    PAUSE_STEP = 50000,
};

struct HfHttp {
    const HfRemoteSettings *settings;
    pthread_mutex_t lock;
    GQueue idle; /* handles, each with its open connections; the latest used first */
};

HfHttp *hf_http_new(const HfRemoteSettings *settings, GError **error) {
    if (!hf_curl_load(error))
        return NULL;
    HfHttp *http = g_new(HfHttp, 1);
    *http = (HfHttp){.settings = settings};
    pthread_mutex_init(&http->lock, NULL);
    return http;
}

void hf_http_free(HfHttp *http) {
    g_queue_clear_full(&http->idle, hf_curl.easy_cleanup);
    pthread_mutex_destroy(&http->lock);
    g_free(http);
}

static CURL *borrow_handle(HfHttp *http) {
    HF_LOCK(&http->lock);
    return http->idle.length ? g_queue_pop_head(&http->idle) : hf_curl.easy_init();
}

static void return_handle(HfHttp *http, CURL *handle) {
    HF_LOCK(&http->lock);
    g_queue_push_head(&http->idle, handle);
}

static bool is_secure(const char *url) {
    return g_strcmp0(g_uri_peek_scheme(url), "https") == 0;
}

static bool check_redirect(const char *from, const char *to, int count, GError **error) {
    if (count > MAX_REDIRECTS)
        return hf_fail(error, HF_ERROR_IO, "the server redirects more than %d times", MAX_REDIRECTS);
    return is_secure(to) || (!is_secure(from) && g_strcmp0(g_uri_peek_scheme(to), "http") == 0) ||
           hf_fail(error, HF_ERROR_IO, "the server redirects to an address that is not %s, which is refused",
                   is_secure(from) ? "https" : "http or https");
}

/* Whoever is redirected to gets no Kerberos ticket. A namenode puts what its datanode needs in the URL. */
static bool follow(CURL *handle, HfRequest request, HfResponse *response, GError **error) {
    g_autofree char *target = NULL;
    for (int count = 1; hf_transfer(handle, &request, response, error); count++) {
        if (!response->redirect || !request.follows_redirects)
            return true;
        if (!check_redirect(request.url, response->redirect, count, error))
            return false;
        g_free(target);
        request.url = target = g_steal_pointer(&response->redirect);
        request.negotiates = false;
    }
    return false;
}

static bool is_transient(long status) {
    return status >= SERVER_ERROR || status == TOO_MANY_REQUESTS || status == REQUEST_TIMEOUT;
}

/* Twice as long each time, or as long as the server asks; and by chance, so that clients spread out. */
static bool back_off(uint64_t attempt, const HfResponse *response, GError **error) {
    const char *asked = hf_response_header(response, "retry-after");
    double pause =
        FIRST_PAUSE * (double)(1 << MIN(attempt, 10)) * (0.5 + (double)(g_get_monotonic_time() % 512) / 1024);
    if (asked)
        pause = MAX(pause, (double)g_ascii_strtoull(asked, NULL, 10) * G_USEC_PER_SEC);
    int64_t end = g_get_monotonic_time() + (int64_t)MIN(pause, LONGEST_PAUSE);
    for (int64_t left; (left = end - g_get_monotonic_time()) > 0; g_usleep((gulong)MIN(left, PAUSE_STEP)))
        if (!hf_cancel_check(error))
            return false;
    return true;
}

/* No try begins after two time-outs' worth, or a silent server would hold a reader for one time-out a try. */
static bool persist(const HfHttp *http, CURL *handle, HfRequest request, HfResponse *response,
                    GError **error) {
    int64_t deadline = g_get_monotonic_time() + 2 * request.timeout * G_USEC_PER_SEC;
    for (uint64_t attempt = 0;; attempt++) {
        g_autoptr(GError) fault = NULL;
        bool is_worth_retrying = follow(handle, request, response, &fault)
                                     ? is_transient(response->status)
                                     : hf_error_is(fault, HF_ERROR_UNAVAILABLE);
        if (!is_worth_retrying || attempt == http->settings->retries || g_get_monotonic_time() >= deadline)
            return hf_check(fault, error);
        if (!back_off(attempt, response, error))
            return false;
    }
}

bool hf_http_get(HfHttp *http, HfRequest request, HfResponse *response, GError **error) {
    CURL *handle = borrow_handle(http);
    if (!handle)
        return hf_fail(error, HF_ERROR_UNAVAILABLE, "libcurl cannot start a transfer");
    request.timeout = (long)http->settings->timeout;
    if (http->settings->ca_file)
        request.ca_file = http->settings->ca_file;
    bool ok = persist(http, handle, request, response, error);
    return_handle(http, handle);
    return ok;
}

bool hf_http_refuse(const HfResponse *response, const char *reason, GError **error) {
    HfErrorCode code = is_transient(response->status) ? HF_ERROR_UNAVAILABLE : HF_ERROR_IO;
    g_autofree char *shown =
        reason ? hf_escape(hf_slice(reason, MIN(strcspn(reason, "\n"), MAX_REASON_SIZE))) : NULL;
    return hf_fail(error, response->status == HF_HTTP_NOT_FOUND ? HF_ERROR_NOT_FOUND : code,
                   "the server answers %ld%s%s", response->status, shown ? ", " : "", shown ? shown : "");
}

void hf_put_url_text(HfBuffer *out, const char *text, const char *kept) {
    g_autofree char *encoded = g_uri_escape_string(text, kept, FALSE);
    hf_put_text(out, encoded);
}
