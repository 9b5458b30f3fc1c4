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

    /* Optional, as in HfVolume. */
    GHashTable *(*list_all)(HfService *service, const char *url, uint64_t most_bytes);
};

/* One serves the URLs that begin with `origin`, which is SCHEME://AUTHORITY. It borrows the other two. It may
 * read the user's files here, but waits for no server. */
typedef HfService *HfServiceMaker(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                                  GError **error);
HfServiceMaker hf_web_service_new, hf_webhdfs_service_new, hf_s3_service_new, hf_gcs_service_new,
    hf_azure_service_new;

/* What follows SCHEME:// in an origin. */
static inline const char *hf_authority_of(const char *origin) {
    return strchr(origin, '/') + 2;
}

/* Whether it can be one name in a folder. */
bool hf_remote_is_name(const char *name);

/* It is read with this user's credentials, so it is this user's alone. `kind` is S_IFREG or S_IFDIR. */
HfStat hf_remote_stat(mode_t kind, uint64_t size, int64_t mtime);

/* Leaves out what could not be a name in a folder. */
bool hf_remote_add_entry(GArray *entries, const char *name, HfStat stat, GError **error);

/* Fails if a listing is past the limit on pages, or `next` would fetch the page of `marker` again. */
bool hf_remote_check_page(unsigned number, const char *marker, const char *next, GError **error);

bool hf_remote_fail_changed(GError **error);
