#include "remote/volume.h"

#include "base/url.h"
#include "remote/service.h"
#include "remote/windows.h"

typedef struct {
    const char *schemes[5];
    HfServiceMaker *make;
    const char *place;       /* what a URL must name after its scheme; NULL if it need not */
    const char *credentials; /* where they go instead of in a URL; NULL if they may be there */
} Kind;

#define HDFS_CREDENTIALS "-o hdfs_user=NAME or -o delegation_token_file=FILE"

static const Kind kinds[] = {
    {{"http", "https"}, hf_web_service_new, "host", NULL},
    {{"hdfs"}, hf_webhdfs_service_new, NULL, HDFS_CREDENTIALS},
    {{"webhdfs", "swebhdfs"}, hf_webhdfs_service_new, "host", HDFS_CREDENTIALS},
    {{"s3", "s3a"}, hf_s3_service_new, "bucket", "AWS_* variables or -o profile=NAME"},
    {{"gs"}, hf_gcs_service_new, "bucket", "GOOGLE_APPLICATION_CREDENTIALS or -o token_command"},
    {{"abfs", "abfss", "wasb", "wasbs"},
     hf_azure_service_new,
     "container",
     "AZURE_* variables or -o token_command"},
};

typedef struct {
    HfVolume base, *local;
    const HfRemoteSettings *settings;
    HfTraffic *traffic;
    HfWindows *windows;
    pthread_mutex_t lock;
    GHashTable *services; /* by origin */
} Volume;

typedef struct {
    HfSource base; /* whose path is the URL without its secrets */
    HfService *service;
    char *url;
    HfObject object;
} Source;

static bool check_url(const Kind *kind, const char *url, GError **error) {
    g_autofree char *safe = hf_path_without_secrets(url);
    if (kind->place && safe[hf_url_origin_size(safe) - 1] == '/')
        return hf_invalid(error, "the URL names no %s", kind->place);
    return !kind->credentials || !hf_url_has_credentials(url) ||
           hf_invalid(error, "credentials do not go in this kind of URL; give %s", kind->credentials);
}

static const Kind *find_kind(const char *url, GError **error) {
    const char *scheme = g_uri_peek_scheme(url);
    for (size_t i = 0; scheme && i < G_N_ELEMENTS(kinds); i++)
        if (g_strv_contains(kinds[i].schemes, scheme))
            return check_url(&kinds[i], url, error) ? &kinds[i] : NULL;
    hf_error_set(
        error, HF_ERROR_UNSUPPORTED,
        "expected a path, or a URL that begins with hdfs://, webhdfs://, swebhdfs://, s3://, s3a://, gs://, "
        "abfs[s]://, wasb[s]://, http:// or https://");
    return NULL;
}

static void service_free(void *data) {
    HfService *service = data;
    HfHttp *http = service->http;
    service->free(service);
    hf_http_free(http);
}

static HfService *find_service(Volume *volume, const char *url, GError **error) {
    const Kind *kind = find_kind(url, error);
    g_autofree char *origin = g_strndup(url, hf_url_origin_size(url));
    HF_LOCK(&volume->lock);
    HfService *service = kind ? g_hash_table_lookup(volume->services, origin) : NULL;
    HfHttp *http = kind && !service ? hf_http_new(volume->settings, error) : NULL;
    if (http && (service = kind->make(http, volume->settings, origin, error)))
        g_hash_table_insert(volume->services, g_steal_pointer(&origin), service);
    else if (http)
        hf_http_free(http);
    return service;
}

static void count(Volume *volume, const HfBuffer *bytes) {
    volume->traffic->reads++;
    volume->traffic->bytes += bytes->size;
}

static bool fetch(HfSource *base, uint64_t offset, size_t size, HfBuffer *out, GError **error) {
    Source *source = (Source *)base;
    g_autoptr(GError) fault = NULL;
    if (source->service->read(source->service, source->url, &source->object, offset, size, out, &fault))
        count((Volume *)base->volume, out);
    /* A file that has gone must not pass for a row that is not there. */
    return hf_error_is(fault, HF_ERROR_NOT_FOUND) ? hf_remote_fail_changed(error) : hf_check(fault, error);
}

static bool source_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    bool ok = hf_windows_read(((Volume *)source->volume)->windows, source, offset, size, out, error);
    source->outages += !ok;
    return ok;
}

static bool source_read_unlisted(HfSource *base, HfBuffer *out, GError **error) {
    Source *source = (Source *)base;
    return source->service->read_unlisted(source->service, source->url, &source->object, out, error) ||
           hf_fail_at(error, base->path, base->stat.size);
}

static void source_expect(HfSource *source, size_t size) {
    hf_windows_expect(((Volume *)source->volume)->windows, source, size);
}

static void source_finish(HfSource *base) {
    Source *source = (Source *)base;
    hf_windows_forget(((Volume *)base->volume)->windows, base);
    g_free(source->object.version);
    g_free(source->url);
}

static HfSource *volume_open(HfVolume *base, const char *path, GError **error) {
    Volume *volume = (Volume *)base;
    if (!hf_is_url(path))
        return volume->local->open(volume->local, path, error);
    HfService *service = find_service(volume, path, error);
    HfObject object = {0};
    g_auto(HfBuffer) tail = {0};
    if (!service || !service->open(service, path, &object, &tail, error)) {
        g_free(object.version);
        hf_error_locate(error, path, HF_NO_OFFSET);
        return NULL;
    }
    Source *source =
        hf_source_new(sizeof *source, (HfSource){source_read, source_finish, base,
                                                 hf_path_without_secrets(path), .stat = object.stat});
    source->base.read_unlisted = service->read_unlisted ? source_read_unlisted : NULL;
    source->base.expect = source_expect;
    source->service = service;
    source->url = g_strdup(path);
    source->object = object;
    if (tail.size) {
        count(volume, &tail);
        hf_windows_add(volume->windows, &source->base, object.stat.size - tail.size, &tail);
    }
    return &source->base;
}

static HfService *find_service_with_folders(Volume *volume, const char *url, GError **error) {
    HfService *service = find_service(volume, url, error);
    if (!service || service->list)
        return service;
    hf_error_set(error, HF_ERROR_UNSUPPORTED,
                 "a web server gives single files only; folders and tables need HDFS or an object store");
    return NULL;
}

static bool volume_stat(HfVolume *base, const char *path, HfStat *stat, GError **error) {
    Volume *volume = (Volume *)base;
    if (!hf_is_url(path))
        return volume->local->stat(volume->local, path, stat, error);
    HfService *service = find_service_with_folders(volume, path, error);
    return (service && service->stat(service, path, stat, error)) || hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool volume_list(HfVolume *base, const char *path, GArray *entries, GError **error) {
    Volume *volume = (Volume *)base;
    if (!hf_is_url(path))
        return volume->local->list(volume->local, path, entries, error);
    HfService *service = find_service_with_folders(volume, path, error);
    return (service && service->list(service, path, entries, error)) || hf_fail_at(error, path, HF_NO_OFFSET);
}

static GHashTable *volume_list_all(HfVolume *base, const char *path, uint64_t most_bytes) {
    HfService *service = hf_is_url(path) ? find_service((Volume *)base, path, NULL) : NULL;
    return service && service->list_all ? service->list_all(service, path, most_bytes) : NULL;
}

static void volume_rest(HfVolume *base) {
    hf_windows_rest(((Volume *)base)->windows);
}

/* No remote entry is a link. */
static char *volume_read_link(HfVolume *base, const char *path, GError **error) {
    HfVolume *local = ((Volume *)base)->local;
    return local->read_link(local, path, error);
}

static void volume_free(HfVolume *base) {
    Volume *volume = (Volume *)base;
    hf_windows_free(volume->windows);
    g_hash_table_unref(volume->services);
    volume->local->free(volume->local);
    pthread_mutex_destroy(&volume->lock);
    g_free(volume);
}

HfVolume *hf_any_volume_new(const HfRemoteSettings *settings, HfTraffic *traffic, HfBudget *budget) {
    Volume *volume = g_new(Volume, 1);
    *volume = (Volume){
        {volume_stat, volume_list, volume_open, volume_read_link, volume_free, volume_list_all, volume_rest},
        hf_local_volume_new(traffic),
        settings,
        traffic,
        .windows = hf_windows_new(fetch, budget),
        .services = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, service_free)};
    pthread_mutex_init(&volume->lock, NULL);
    return &volume->base;
}
