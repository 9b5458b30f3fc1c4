#include "base/error.h"

#include "base/text.h"
#include "base/url.h"

#include <errno.h>
#include <pthread.h>

typedef struct {
    char *file, *cause;
    uint64_t offset;
} HfErrorPrivate;

static void hf_error_private_init(HfErrorPrivate *location) {
    *location = (HfErrorPrivate){.offset = HF_NO_OFFSET};
}

static void hf_error_private_copy(const HfErrorPrivate *from, HfErrorPrivate *to) {
    *to = (HfErrorPrivate){g_strdup(from->file), g_strdup(from->cause), from->offset};
}

static void hf_error_private_clear(HfErrorPrivate *location) {
    g_free(location->file);
    g_free(location->cause);
}

static GQuark hf_error_quark(void);
G_DEFINE_EXTENDED_ERROR(HfError, hf_error)

static void register_domain(void) {
    hf_error_quark();
}

/* GLib's macro registers the domain with no lock, and so twice if two threads meet their first errors at
 * once. */
GQuark hf_error_domain(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_domain);
    return hf_error_quark();
}

void hf_error_set(GError **error, HfErrorCode code, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(HF_ERROR, (int)code, format, arguments));
    va_end(arguments);
}

HfErrorCode hf_error_code_of_errno(int number) {
    static const int transient[] = {EMFILE, ENFILE,    ENOMEM, ENOBUFS,  EAGAIN,   EINTR,
                                    EBUSY,  ETIMEDOUT, ESTALE, ENOTCONN, EHOSTDOWN};
    for (size_t i = 0; i < G_N_ELEMENTS(transient); i++)
        if (number == transient[i])
            return HF_ERROR_UNAVAILABLE;
    return HF_ERROR_IO;
}

void hf_error_set_system(GError **error, const char *path, const char *action, int number) {
    HfErrorCode code =
        number == ENOENT || number == ENOTDIR ? HF_ERROR_NOT_FOUND : hf_error_code_of_errno(number);
    hf_error_set(error, code, "cannot %s: %s", action, g_strerror(number));
    hf_error_locate(error, path, HF_NO_OFFSET);
}

void hf_error_locate(GError **error, const char *file, uint64_t offset) {
    if (!error || !*error || (*error)->domain != HF_ERROR || hf_error_file(*error))
        return;
    HfErrorPrivate *location = hf_error_get_private(*error);
    g_autofree char *shown = hf_path_without_secrets(file);
    *location = (HfErrorPrivate){hf_escape(hf_slice_of(shown)), g_strdup((*error)->message), offset};
    if (offset != HF_NO_OFFSET)
        g_prefix_error(error, "offset %" PRIu64 ": ", offset);
    g_prefix_error(error, "%s: ", location->file);
}

static void append_clause(char **text, const char *more) {
    g_autofree char *before = *text;
    *text = g_strconcat(before, "; ", more, NULL);
}

GError *hf_error_extend(const GError *error, const char *more) {
    GError *longer = g_error_copy(error);
    append_clause(&longer->message, more);
    if (hf_error_file(longer))
        append_clause(&hf_error_get_private(longer)->cause, more);
    return longer;
}

void hf_error_require(GError **error) {
    if (error && hf_error_is(*error, HF_ERROR_NOT_FOUND))
        (*error)->code = HF_ERROR_DAMAGED;
}

const char *hf_error_file(const GError *error) {
    return error->domain == HF_ERROR ? hf_error_get_private(error)->file : NULL;
}

uint64_t hf_error_offset(const GError *error) {
    return hf_error_file(error) ? hf_error_get_private(error)->offset : HF_NO_OFFSET;
}

const char *hf_error_cause(const GError *error) {
    return hf_error_file(error) ? hf_error_get_private(error)->cause : error->message;
}
