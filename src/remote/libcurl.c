#include "remote/libcurl.h"

#include "base/lock.h"

#include <dlfcn.h>

HfCurl hf_curl;

#define FIND(name) is_whole &= (hf_curl.name = dlsym(library, "curl_" #name)) != NULL;

static bool load(void) {
    void *library = dlopen("libcurl.so.4", RTLD_LAZY);
    if (!library)
        library = dlopen("libcurl-gnutls.so.4", RTLD_LAZY);
    if (!library)
        return false;
    bool is_whole = true;
    HF_CURL_FUNCTIONS(FIND)
    return is_whole && hf_curl.global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
}

static bool load_or_explain(G_GNUC_UNUSED void *data, GError **error) {
    return load() || hf_fail(error, HF_ERROR_UNSUPPORTED,
                             "a URL needs libcurl.so.4, which is missing; install libcurl4");
}

bool hf_curl_load(GError **error) {
    static HfOnce once;
    return hf_once_run(&once, load_or_explain, NULL, error);
}
