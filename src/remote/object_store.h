/* What S3, Google's and Azure's stores have in common. Each adds how to spell and sign a request. */
#pragma once

#include "remote/lease.h"
#include "remote/pages.h"
#include "remote/ranges.h"

typedef struct HfObjectStore HfObjectStore;

/* For an object if there is a range, and else for a page of a listing. */
typedef struct {
    const char *key;   /* or the prefix */
    const char *range; /* the header's line */
    size_t max_size;
    const char *delimiter, *token, *most_keys; /* each may be NULL */
} HfObjectCall;

typedef struct {
    const char *name;        /* for messages */
    const char *folder_mark; /* what follows an empty folder's key in that of the object that marks it */
    bool lacks_suffix_ranges;
    HfIssuer *issue; /* its data is the store */

    /* One try. */
    bool (*send)(HfObjectStore *store, const HfCredential *credential, const HfObjectCall *call,
                 HfResponse *response, GError **error);
    HfPageParser *parse_page;

    /* Returns the reason for a refusal, and says whether another credential of the same user might help. */
    char *(*explain)(const HfCredential *credential, const HfResponse *response, bool *is_stale);

    /* Of all but the base. */
    void (*clear)(HfObjectStore *store);
} HfObjectStoreClass;

struct HfObjectStore {
    HfRangeService base;
    const HfObjectStoreClass *class;
    const HfRemoteSettings *settings;
    HfHttp *http;
    HfLease *lease;
    char *bucket;
    char *folder; /* the working directory at the start, which a daemon leaves */
};

/* A zeroed structure of `size` bytes that begins with the base. */
void *hf_object_store_new(size_t size, const HfObjectStoreClass *class, HfHttp *http,
                          const HfRemoteSettings *settings, const char *origin);

/* The store as a service if `ok`. Else it is freed. */
HfService *hf_object_store_finish(HfObjectStore *store, bool ok);
