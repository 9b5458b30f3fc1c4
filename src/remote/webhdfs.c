/* webhdfs:// and swebhdfs://: a namenode, which redirects reads to its datanodes, or HttpFS, which serves
 * them. */
#include "base/limits.h"
#include "base/url.h"
#include "remote/webhdfs_json.h"

enum { HTTP_PORT = 9870, HTTPS_PORT = 9871 };

typedef struct {
    HfService base;
    char *user, *token;
    atomic_bool negotiates; /* from when the server first asks for it */
} Hdfs;

/* With Kerberos the ticket names the user, and another name beside it is refused. */
static char *make_url(const Hdfs *hdfs, const char *location, const char *operation, bool negotiates) {
    const char *host = strchr(location, '/') + 2, *path = location + hf_url_origin_size(location);
    g_autofree char *authority = g_strndup(host, (size_t)(path - host));
    bool is_secure = g_ascii_tolower(*location) == 's';
    HfBuffer url = {0};
    hf_put_format(&url, "%s://%s", is_secure ? "https" : "http", authority);
    if (!strchr(authority, ':') || g_str_has_suffix(authority, "]"))
        hf_put_format(&url, ":%d", is_secure ? HTTPS_PORT : HTTP_PORT);
    hf_put_text(&url, "/webhdfs/v1");
    hf_put_url_text(&url, *path ? path : "/", "/");
    hf_put_format(&url, "?op=%s", operation);
    if (!negotiates) {
        hf_put_text(&url, hdfs->token ? "&delegation=" : "&user.name=");
        hf_put_url_text(&url, hdfs->token ? hdfs->token : hdfs->user, NULL);
    }
    return hf_buffer_steal(&url);
}

static bool asks_for_ticket(const HfResponse *response) {
    const char *ways = hf_response_header(response, "www-authenticate");
    return response->status == HF_HTTP_UNAUTHORIZED && ways && strcasestr(ways, "negotiate");
}

static bool refuse(const Hdfs *hdfs, const HfResponse *response, GError **error) {
    g_autofree char *exception = hf_webhdfs_parse_exception(hf_buffer_slice(&response->body));
    if (!exception && response->status == HF_HTTP_UNAUTHORIZED)
        return hf_http_refuse(response,
                              hdfs->token
                                  ? "and refuses the delegation token"
                                  : "and needs a Kerberos ticket (kinit) or -o delegation_token_file=FILE",
                              error);
    if (!exception || !hdfs->token)
        return hf_http_refuse(response, exception, error);
    g_autoptr(GString) reason = g_string_new(exception);
    g_string_replace(reason, hdfs->token, "TOKEN", 0);
    return hf_http_refuse(response, reason->str, error);
}

static bool call(Hdfs *hdfs, const char *location, const char *operation, size_t max_size,
                 HfResponse *response, GError **error) {
    for (bool negotiates = hdfs->negotiates;; hdfs->negotiates = negotiates = true) {
        g_autofree char *url = make_url(hdfs, location, operation, negotiates);
        HfRequest request = {
            .url = url, .max_size = max_size, .negotiates = negotiates, .follows_redirects = true};
        if (!hf_http_get(hdfs->base.http, request, response, error))
            return false;
        if (negotiates || hdfs->token || !asks_for_ticket(response))
            return response->status == HF_HTTP_OK || refuse(hdfs, response, error);
    }
}

static bool describe(HfService *service, const char *location, HfObject *object, GError **error) {
    g_auto(HfResponse) response = {0};
    return call((Hdfs *)service, location, "GETFILESTATUS", HF_MAX_SIDE_FILE_SIZE, &response, error) &&
           hf_webhdfs_parse_status(hf_buffer_slice(&response.body), object, error);
}

static bool stat_location(HfService *service, const char *location, HfStat *stat, GError **error) {
    HfObject object = {0};
    bool ok = describe(service, location, &object, error);
    *stat = object.stat;
    g_free(object.version);
    return ok;
}

static bool open_file(HfService *service, const char *location, HfObject *object,
                      G_GNUC_UNUSED HfBuffer *tail, GError **error) {
    return describe(service, location, object, error) &&
           (S_ISREG(object->stat.mode) ||
            hf_fail(error, HF_ERROR_NOT_HFILE, "this is a folder, and a file is needed"));
}

/* The bytes come with no version, so we ask after reading whether the file is still the same. */
static bool read_range(HfService *service, const char *location, const HfObject *object, uint64_t offset,
                       size_t size, HfBuffer *out, GError **error) {
    g_autofree char *operation = g_strdup_printf("OPEN&offset=%" PRIu64 "&length=%zu", offset, size);
    g_auto(HfResponse) response = {0};
    HfObject now = {0};
    if (!call((Hdfs *)service, location, operation, size, &response, error) ||
        !describe(service, location, &now, error))
        return false;
    g_autofree char *version = now.version;
    if (!g_str_equal(version, object->version))
        return hf_remote_fail_changed(error);
    if (response.is_oversize || response.body.size != size)
        return hf_fail(error, HF_ERROR_UNAVAILABLE, "the server sends %s than the %zu bytes asked for",
                       response.is_oversize ? "more" : "fewer", size);
    hf_buffer_move(out, &response.body);
    return true;
}

/* The namenode learns of a block's length only when the block is finished, so it understates a file that was
 * never closed. It refuses an offset from that length on, but a read that begins earlier goes on to the end.
 */
static bool read_unlisted(HfService *service, const char *location, const HfObject *object, HfBuffer *out,
                          GError **error) {
    uint64_t overlap = MIN(object->stat.size, 1);
    g_autofree char *operation = g_strdup_printf("OPEN&offset=%" PRIu64, object->stat.size - overlap);
    g_auto(HfResponse) response = {0};
    if (!call((Hdfs *)service, location, operation, HF_MAX_SIDE_FILE_SIZE, &response, error))
        return false;
    if (response.is_oversize)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "the file is open, and its last block is over %d bytes; close it with `hdfs debug "
                       "recoverLease`",
                       HF_MAX_SIDE_FILE_SIZE);
    HfBuffer *body = &response.body;
    body->size -= MIN(overlap, body->size);
    if (body->size)
        memmove(body->data, body->data + overlap, body->size);
    hf_buffer_move(out, body);
    return true;
}

/* Releases before Hadoop 2.8 know only the whole listing. Hadoop documents "startAfter", but a capital in any
 * parameter's name makes it decode the query twice, and the names of logs are full of percent signs. */
static bool fetch_page(Hdfs *hdfs, const char *location, const char *after, HfResponse *response,
                       GError **error) {
    g_auto(HfBuffer) operation = {0};
    g_autoptr(GError) fault = NULL;
    hf_put_text(&operation, after ? "LISTSTATUS_BATCH&startafter=" : "LISTSTATUS_BATCH");
    hf_put_url_text(&operation, after ? after : "", NULL);
    if (!call(hdfs, location, hf_buffer_text(&operation), HF_MAX_SIDE_FILE_SIZE, response, &fault) &&
        !after && response->status == HF_HTTP_BAD_REQUEST)
        return call(hdfs, location, "LISTSTATUS", HF_MAX_SIDE_FILE_SIZE, response, error);
    return hf_check(fault, error);
}

static bool list_folder(HfService *service, const char *location, GArray *entries, GError **error) {
    g_autofree char *last = NULL;
    for (unsigned number = 1;; number++) {
        g_autofree char *after = g_steal_pointer(&last);
        g_auto(HfResponse) response = {0};
        if (!fetch_page((Hdfs *)service, location, after, &response, error) ||
            !hf_webhdfs_parse_page(hf_buffer_slice(&response.body), entries, &last, error))
            return false;
        if (!last)
            return true;
        if (!hf_remote_check_page(number, after, last, error))
            return false;
    }
}

static void service_free(HfService *service) {
    g_free(((Hdfs *)service)->user);
    g_free(((Hdfs *)service)->token);
    g_free(service);
}

static bool load_token(const char *path, char **token, GError **error) {
    g_auto(HfBuffer) content = {0};
    if (!hf_load_user_file(path, &content, error))
        return false;
    bool is_text = hf_slice_find(hf_buffer_slice(&content), '\0') == content.size;
    const char *text = g_strstrip(hf_buffer_text(&content));
    if (is_text && *text && !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_=")]) {
        *token = g_strdup(text);
        return true;
    }
    hf_error_set(error, HF_ERROR_INVALID,
                 "expected a delegation token as text, the urlString of GETDELEGATIONTOKEN");
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

HfService *hf_webhdfs_service_new(HfHttp *http, const HfRemoteSettings *settings, GError **error) {
    char *token = NULL;
    if (settings->delegation_token_file && !load_token(settings->delegation_token_file, &token, error))
        return NULL;
    const char *user = settings->hdfs_user ? settings->hdfs_user : g_getenv("HADOOP_USER_NAME");
    Hdfs *hdfs = g_new(Hdfs, 1);
    *hdfs = (Hdfs){{open_file, read_range, stat_location, list_folder, service_free, http, read_unlisted},
                   g_strdup(user && *user ? user : g_get_user_name()),
                   token,
                   false};
    return &hdfs->base;
}
