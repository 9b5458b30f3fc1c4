/* A kind of server, one file each. Any thread may call a service. The caller adds the URL to its errors. */
#pragma once

#include "remote/http.h"

/* A remote file as it was when opened. */
typedef struct {
    HfStat stat;
    char *version; /* whatever changes with the content; NULL if the server gives nothing of the kind */
} HfObject;

typedef struct HfService HfService;

struct HfService {
    /* May leave the file's last bytes in `tail`, if they come with the answer. */
    bool (*open)(HfService *service, const char *url, HfObject *object, HfBuffer *tail, GError **error);

    /* Sets `out` to exactly those bytes, of that very version. */
    bool (*read)(HfService *service, const char *url, const HfObject *object, uint64_t offset, size_t size,
                 HfBuffer *out, GError **error);

    /* Both NULL where there are no folders. */
    bool (*stat)(HfService *service, const char *url, HfStat *stat, GError **error);
    bool (*list)(HfService *service, const char *url, GArray *entries, GError **error);

    void (*free)(HfService *service);
    HfHttp *http;

    /* Optional, as in HfSource. */
    bool (*read_unlisted)(HfService *service, const char *url, const HfObject *object, HfBuffer *out,
                          GError **error);
};

/* They borrow both. */
HfService *hf_web_service_new(HfHttp *http, const HfRemoteSettings *settings, GError **error);
HfService *hf_s3_service_new(HfHttp *http, const HfRemoteSettings *settings, GError **error);
HfService *hf_webhdfs_service_new(HfHttp *http, const HfRemoteSettings *settings, GError **error);

/* It is read with this user's credentials, so it is this user's alone. `kind` is S_IFREG or S_IFDIR. */
HfStat hf_remote_stat(mode_t kind, uint64_t size, int64_t mtime);

/* Leaves out what could not be a name in a folder. */
bool hf_remote_add_entry(GArray *entries, const char *name, HfStat stat, GError **error);

/* Fails if a listing is past the limit on pages, or `next` would fetch the page of `marker` again. */
bool hf_remote_check_page(unsigned number, const char *marker, const char *next, GError **error);

bool hf_remote_fail_changed(GError **error);
