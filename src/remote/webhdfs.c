/* hdfs://, webhdfs:// and swebhdfs://: a namenode, which redirects reads to its datanodes, or HttpFS, which
 * serves them. */
#include "base/limits.h"
#include "base/url.h"
#include "remote/hdfs_client.h"
#include "remote/webhdfs_json.h"

typedef struct {
    HfService base;
    HfHdfsClient *client;
} Hdfs;

static bool call(Hdfs *hdfs, const char *location, const char *operation, HfResponse *response,
                 GError **error) {
    HfHdfsCall own = {location + hf_url_origin_size(location), operation, .max_size = HF_MAX_SIDE_FILE_SIZE};
    return hf_hdfs_call(hdfs->client, own, response, error);
}

/* With 0 for `size`, it reads to the end. */
static bool call_open(Hdfs *hdfs, const char *location, uint64_t offset, size_t size, HfResponse *response,
                      GError **error) {
    g_autofree char *operation = size ? g_strdup_printf("OPEN&offset=%" PRIu64 "&length=%zu", offset, size)
                                      : g_strdup_printf("OPEN&offset=%" PRIu64, offset);
    HfHdfsCall own = {location + hf_url_origin_size(location), operation, size ? size : HF_MAX_SIDE_FILE_SIZE,
                      .offset = offset};
    return hf_hdfs_call(hdfs->client, own, response, error);
}

static bool describe(HfService *service, const char *location, HfObject *object, GError **error) {
    g_auto(HfResponse) response = {0};
    return call((Hdfs *)service, location, "GETFILESTATUS", &response, error) &&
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
    g_auto(HfResponse) response = {0};
    HfObject now = {0};
    if (!call_open((Hdfs *)service, location, offset, size, &response, error) ||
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
    g_auto(HfResponse) response = {0};
    if (!call_open((Hdfs *)service, location, object->stat.size - overlap, 0, &response, error))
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
    if (!call(hdfs, location, hf_buffer_text(&operation), response, &fault) && !after &&
        response->status == HF_HTTP_BAD_REQUEST)
        return call(hdfs, location, "LISTSTATUS", response, error);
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
    hf_hdfs_client_free(((Hdfs *)service)->client);
    g_free(service);
}

HfService *hf_webhdfs_service_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                                  GError **error) {
    Hdfs hdfs = {{open_file, read_range, stat_location, list_folder, service_free, http, read_unlisted, NULL},
                 hf_hdfs_client_new(http, settings, origin, error)};
    return hdfs.client ? g_memdup2(&hdfs, sizeof hdfs) : NULL;
}
