#include "remote/http.h"

#include "base/cancel.h"
#include "base/text.h"
#include "remote/throttle.h"

enum {
    MAX_REDIRECTS = 10,
    MAX_REASON_SIZE = 400,
    TOO_MANY_REQUESTS = 429,
    REQUEST_TIMEOUT = 408,
    SERVICE_UNAVAILABLE = 503,
    FIRST_PAUSE = 200000, /* microseconds */
    LONGEST_PAUSE = 10000000,
    PAUSE_STEP = 50000,
    PATIENT_DOUBLINGS = 3,
};

struct HfHttp {
    const HfRemoteSettings *settings;
    HfThrottle throttle;
    pthread_mutex_t lock;
    GQueue idle; /* handles, each with its open connections; the latest used first */
};

HfHttp *hf_http_new(const HfRemoteSettings *settings, GError **error) {
    if (!hf_curl_load(error))
        return NULL;
    HfHttp *http = g_new(HfHttp, 1);
    *http = (HfHttp){.settings = settings};
    hf_throttle_init(&http->throttle);
    pthread_mutex_init(&http->lock, NULL);
    return http;
}

void hf_http_free(HfHttp *http) {
    g_queue_clear_full(&http->idle, hf_curl.easy_cleanup);
    pthread_mutex_destroy(&http->lock);
    hf_throttle_clear(&http->throttle);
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
    for (int count = 1;; count++) {
        char *target = count > 1 ? g_steal_pointer(&response->redirect) : NULL;
        request.url = target ? target : request.url;
        bool ok = hf_transfer(handle, &request, response, error);
        response->target = target;
        if (!ok || !response->redirect || !request.follows_redirects)
            return ok;
        if (!check_redirect(request.url, response->redirect, count, error))
            return false;
        request.negotiates = false;
    }
}

/* As long as the server asks, if that is longer than `own`. */
static int64_t pause_after(const HfResponse *response, double own) {
    const char *asked = hf_response_header(response, "retry-after");
    double pause = MAX(own, asked ? (double)g_ascii_strtoull(asked, NULL, 10) * G_USEC_PER_SEC : 0);
    return (int64_t)MIN(pause, LONGEST_PAUSE);
}

static bool send_on_a_handle(HfHttp *http, HfRequest request, HfResponse *response, GError **error) {
    CURL *handle = borrow_handle(http);
    if (!handle)
        return hf_fail(error, HF_ERROR_UNAVAILABLE, "libcurl cannot start a transfer");
    request.timeout = request.timeout ? request.timeout : (long)http->settings->timeout;
    if (http->settings->ca_file)
        request.ca_file = http->settings->ca_file;
    bool ok = follow(handle, request, response, error);
    return_handle(http, handle);
    return ok;
}

/* Where our own number of requests may be to blame, the throttle will put it right. */
bool hf_http_try(HfHttp *http, HfRequest request, HfResponse *response, GError **error) {
    HfTurn turn;
    hf_response_clear(response);
    if (!hf_throttle_enter(&http->throttle, &turn, error))
        return false;
    bool ok = send_on_a_handle(http, request, response, error),
         is_too_fast =
             ok && (response->status == TOO_MANY_REQUESTS || response->status == SERVICE_UNAVAILABLE);
    hf_throttle_leave(&http->throttle, &turn, is_too_fast ? pause_after(response, FIRST_PAUSE / 2.0) : 0);
    response->deserves_patience = is_too_fast && turn.has_company;
    return ok;
}

static bool is_transient(long status) {
    return status >= HF_HTTP_SERVER_ERROR || status == TOO_MANY_REQUESTS || status == REQUEST_TIMEOUT;
}

/* Twice as long each time; and by chance, so that clients spread out. */
static bool back_off(uint64_t doublings, const HfResponse *response, GError **error) {
    double own = FIRST_PAUSE * (double)(1 << MIN(doublings, 10)) *
                 (0.5 + (double)(g_get_monotonic_time() % 512) / 1024);
    int64_t end = g_get_monotonic_time() + pause_after(response, own);
    for (int64_t left; (left = end - g_get_monotonic_time()) > 0; g_usleep((gulong)MIN(left, PAUSE_STEP)))
        if (!hf_cancel_check(error))
            return false;
    return true;
}

/* No try begins after two time-outs' worth, or a silent server would hold a reader for one time-out a try. */
bool hf_http_persist(HfHttp *http, HfHttpTry *try_once, void *data, HfResponse *response, GError **error) {
    int64_t deadline = g_get_monotonic_time() + 2 * (int64_t)http->settings->timeout * G_USEC_PER_SEC;
    for (uint64_t counted = 0, patient = 0;; ++*(response->deserves_patience ? &patient : &counted)) {
        g_autoptr(GError) fault = NULL;
        bool may_pass = try_once(data, response, &fault) ? is_transient(response->status)
                                                         : hf_error_is(fault, HF_ERROR_UNAVAILABLE);
        if (!may_pass || counted == http->settings->retries || g_get_monotonic_time() >= deadline)
            return hf_check(fault, error);
        if (!back_off(counted + MIN(patient, PATIENT_DOUBLINGS), response, error))
            return false;
    }
}

typedef struct {
    HfHttp *http;
    HfRequest request;
} Sending;

static bool try_the_same(void *sending, HfResponse *response, GError **error) {
    return hf_http_try(((Sending *)sending)->http, ((Sending *)sending)->request, response, error);
}

bool hf_http_send(HfHttp *http, HfRequest request, HfResponse *response, GError **error) {
    return hf_http_persist(http, try_the_same, &(Sending){http, request}, response, error);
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

void hf_put_parameter(HfBuffer *out, const char *name, const char *value) {
    if (!value)
        return;
    hf_put_format(out, "%s%s=", out->size ? "&" : "", name);
    hf_put_url_text(out, value, NULL);
}

bool hf_check_endpoint(char *url, const char *service, GError **error) {
    if (g_str_has_suffix(url, "/"))
        url[strlen(url) - 1] = '\0';
    return g_regex_match_simple("^https?://[^/?#@]+(/[^?#]*)?\\z", url, G_REGEX_RAW, 0) ||
           hf_invalid(error, "the %s endpoint must be like https://HOST[:PORT]", service);
}

int64_t hf_http_time(const char *date) {
    int64_t seconds = date && hf_curl_load(NULL) ? hf_curl.getdate(date, NULL) : 0;
    return CLAMP(seconds, 0, INT64_MAX / 1000) * 1000;
}

void hf_add_header(GStrvBuilder *lines, const char *start, const char *value) {
    g_autofree char *line = value ? g_strconcat(start, value, NULL) : NULL;
    if (line)
        g_strv_builder_add(lines, line);
}

/* The names are English in any locale. */
char *hf_http_now(void) {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *rest = g_date_time_format(now, "%Y %H:%M:%S GMT");
    ptrdiff_t day = g_date_time_get_day_of_week(now) - 1, month = g_date_time_get_month(now) - 1;
    return g_strdup_printf("%.3s, %02d %.3s %s", &"MonTueWedThuFriSatSun"[3 * day],
                           g_date_time_get_day_of_month(now),
                           &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * month], rest);
}
