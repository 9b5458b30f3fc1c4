/* libcurl, loaded on first use. Linked in, it and the libraries that it needs would take as long to load as
 * all the rest of `hfile get` on a local file. */
#pragma once

#include "base/error.h"

#include <curl/curl.h>

#define HF_CURL_FUNCTIONS(X)                                                                                 \
    X(global_init)                                                                                           \
    X(easy_init)                                                                                             \
    X(easy_reset)                                                                                            \
    X(easy_setopt)                                                                                           \
    X(easy_perform)                                                                                          \
    X(easy_getinfo) X(easy_cleanup) X(easy_strerror) X(slist_append) X(slist_free_all) X(getdate)

#define HF_CURL_MEMBER(name) __typeof__(curl_##name) *name; /* NOLINT(bugprone-macro-parentheses) */

typedef struct {
    HF_CURL_FUNCTIONS(HF_CURL_MEMBER)
} HfCurl;

/* Valid once hf_curl_load() has succeeded. */
extern HfCurl hf_curl;

bool hf_curl_load(GError **error);
