#include "api/api.h"

static GPrivate last_message = G_PRIVATE_INIT(g_free);

hfile_status hf_api_status(GError *fault) {
    static const hfile_status statuses[] = {
        [HF_ERROR_DAMAGED] = HFILE_DAMAGED,
        [HF_ERROR_NOT_HFILE] = HFILE_NOT_HFILE,
        [HF_ERROR_UNSUPPORTED] = HFILE_UNSUPPORTED,
        [HF_ERROR_NO_KEY] = HFILE_NO_KEY,
        [HF_ERROR_IO] = HFILE_IO,
        [HF_ERROR_UNAVAILABLE] = HFILE_IO,
        [HF_ERROR_NOT_FOUND] = HFILE_NOT_FOUND,
        [HF_ERROR_INVALID] = HFILE_INVALID,
        [HF_ERROR_CANCELLED] = HFILE_IO,
    };
    if (!fault)
        return HFILE_OK;
    hfile_status status = statuses[fault->code];
    g_private_replace(&last_message, g_strdup(fault->message));
    g_error_free(fault);
    return status;
}

hfile_status hf_api_io_status(GError *fault) {
    hfile_status status = hf_api_status(fault);
    return status == HFILE_NOT_FOUND ? HFILE_IO : status;
}

hfile_bytes hf_api_give(HfBuffer *buffer) {
    size_t size = buffer->size;
    return (hfile_bytes){hf_buffer_steal(buffer), size};
}

const char *hfile_error(void) {
    const char *message = g_private_get(&last_message);
    return message ? message : "no failure";
}

const char *hfile_version(void) {
    return PACKAGE_VERSION;
}

void hfile_free(hfile_bytes bytes) {
    g_free((void *)bytes.data);
}
