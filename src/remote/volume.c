#include "remote/volume.h"

#include "base/text.h"
#include "base/url.h"
#include "remote/service.h"
#include "remote/windows.h"

typedef enum { WEB, S3, WEBHDFS, SERVICE_COUNT } Kind;

static const struct {
    const char *name;
    Kind kind;
} schemes[] = {{"http", WEB}, {"https", WEB},       {"s3", S3},
               {"s3a", S3},   {"webhdfs", WEBHDFS}, {"swebhdfs", WEBHDFS}};

typedef struct {
    HfVolume base, *local;
    const HfRemoteSettings *settings;
    HfTraffic *traffic;
    HfWindows *windows;
    pthread_mutex_t lock;
    HfHttp *http;
    HfService *services[SERVICE_COUNT];
} Volume;

typedef struct {
    HfSource base; /* whose path is the URL without its secrets */
    HfService *service;
    char *url;
    HfObject object;
} Source;

static bool refuse_scheme(const char *url, GError **error) {
    g_autofree char *safe = hf_path_without_secrets(url), *shown = hf_escape(hf_slice_of(safe));
    const char *host = strchr(shown, '/') + 2;
    if (g_strcmp0(g_uri_peek_scheme(url), "hdfs") == 0)
        return hf_fail(
            error, HF_ERROR_UNSUPPORTED,
            "HDFS is read through its HTTP port; name the active namenode, as in webhdfs://%.*s:9870%s",
            *host == '/' ? INT_MAX : (int)strcspn(host, ":/"), *host == '/' ? "NAMENODE" : host,
            host + strcspn(host, "/"));
    return hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "expected a path, or a URL that begins with webhdfs://, swebhdfs://, s3://, s3a://, "
                   "http:// or https://");
}

static bool find_kind(const char *url, Kind *kind, GError **error) {
    size_t number = 0;
    while (number < G_N_ELEMENTS(schemes) && g_strcmp0(schemes[number].name, g_uri_peek_scheme(url)) != 0)
        number++;
    if (number == G_N_ELEMENTS(schemes))
        return refuse_scheme(url, error);
    *kind = schemes[number].kind;
    g_autofree char *safe = hf_path_without_secrets(url);
    if (safe[hf_url_origin_size(safe) - 1] == '/')
        return hf_invalid(error, "the URL names no %s", *kind == S3 ? "bucket" : "host");
    return *kind == WEB || !hf_url_has_credentials(url) ||
           hf_invalid(error, "credentials do not go in this kind of URL; give %s",
                      *kind == S3 ? "AWS_* variables or -o profile=NAME"
                                  : "-o hdfs_user=NAME or -o delegation_token_file=FILE");
}

static HfService *find_service(Volume *volume, const char *url, GError **error) {
    static HfService *(*const constructors[])(HfHttp *, const HfRemoteSettings *, GError **) = {
        [WEB] = hf_web_service_new, [S3] = hf_s3_service_new, [WEBHDFS] = hf_webhdfs_service_new};
    Kind kind = WEB;
    HF_LOCK(&volume->lock);
    if (!find_kind(url, &kind, error) ||
        (!volume->http && !(volume->http = hf_http_new(volume->settings, error))))
        return NULL;
    if (!volume->services[kind])
        volume->services[kind] = constructors[kind](volume->http, volume->settings, error);
    return volume->services[kind];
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
                 "a web server gives single files only; folders and tables need s3:// or webhdfs://");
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

/* No remote entry is a link. */
static char *volume_read_link(HfVolume *base, const char *path, GError **error) {
    HfVolume *local = ((Volume *)base)->local;
    return local->read_link(local, path, error);
}

static void volume_free(HfVolume *base) {
    Volume *volume = (Volume *)base;
    for (Kind kind = 0; kind < SERVICE_COUNT; kind++)
        if (volume->services[kind])
            volume->services[kind]->free(volume->services[kind]);
    g_clear_pointer(&volume->http, hf_http_free);
    hf_windows_free(volume->windows);
    volume->local->free(volume->local);
    pthread_mutex_destroy(&volume->lock);
    g_free(volume);
}

HfVolume *hf_any_volume_new(const HfRemoteSettings *settings, HfTraffic *traffic, HfBudget *budget) {
    Volume *volume = g_new(Volume, 1);
    *volume = (Volume){{volume_stat, volume_list, volume_open, volume_read_link, volume_free},
                       hf_local_volume_new(traffic),
                       settings,
                       traffic,
                       .windows = hf_windows_new(fetch, budget)};
    pthread_mutex_init(&volume->lock, NULL);
    return &volume->base;
}
