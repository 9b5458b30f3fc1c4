#include "api/api.h"

#include "base/cancel.h"

static GPrivate last_fault = G_PRIVATE_INIT((GDestroyNotify)g_error_free);

static _Thread_local int (*watcher)(void *data);

hfile_status hf_api_status_of(const GError *fault) {
    static const hfile_status statuses[] = {
        [HF_ERROR_DAMAGED] = HFILE_DAMAGED,
        [HF_ERROR_NOT_HFILE] = HFILE_NOT_HFILE,
        [HF_ERROR_UNSUPPORTED] = HFILE_UNSUPPORTED,
        [HF_ERROR_NO_KEY] = HFILE_NO_KEY,
        [HF_ERROR_IO] = HFILE_IO,
        [HF_ERROR_UNAVAILABLE] = HFILE_IO,
        [HF_ERROR_NOT_FOUND] = HFILE_NOT_FOUND,
        [HF_ERROR_INVALID] = HFILE_INVALID,
        [HF_ERROR_CANCELLED] = HFILE_CANCELLED,
    };
    return fault ? statuses[fault->code] : HFILE_OK;
}

hfile_status hf_api_status(GError *fault) {
    if (fault)
        g_private_replace(&last_fault, fault);
    return hf_api_status_of(fault);
}

hfile_status hf_api_io_status(GError *fault) {
    if (hf_error_is(fault, HF_ERROR_NOT_FOUND))
        fault->code = HF_ERROR_IO;
    return hf_api_status(fault);
}

hfile_status hf_api_no_cell(void) {
    return hf_api_status(g_error_new_literal(HF_ERROR, HF_ERROR_NOT_FOUND, "no such cell"));
}

hfile_bytes hf_api_give(HfBuffer *buffer) {
    size_t size = buffer->size;
    return (hfile_bytes){hf_buffer_steal(buffer), size};
}

const char *hfile_error(void) {
    const GError *fault = g_private_get(&last_fault);
    return fault ? fault->message : "no failure";
}

hfile_failure hfile_last_failure(void) {
    const GError *fault = g_private_get(&last_fault);
    if (!fault)
        return (hfile_failure){HFILE_OK, NULL, -1, hfile_error()};
    return (hfile_failure){hf_api_status_of(fault), hf_error_file(fault), (int64_t)hf_error_offset(fault),
                           hf_error_cause(fault)};
}

static bool ask_watcher(void *data) {
    return watcher(data) != 0;
}

void hfile_watch(int (*should_stop)(void *data), void *data) {
    watcher = should_stop;
    hf_cancel_watch(should_stop ? ask_watcher : NULL, data);
}

const char *hfile_version(void) {
    return PACKAGE_VERSION;
}

void hfile_free(hfile_bytes bytes) {
    g_free((void *)bytes.data);
}
