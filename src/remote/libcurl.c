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

bool hf_curl_load(GError **error) {
    static HfOnce once;
    if (!hf_once_begin(&once))
        return true;
    bool ok = load();
    hf_once_end(&once, ok);
    return ok || hf_fail(error, HF_ERROR_UNSUPPORTED,
                         "a URL needs libcurl.so.4, which is missing; install libcurl4");
}
