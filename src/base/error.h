/* The one error domain. An error carries its cause and, once someone who knows has added them, file and
 * offset. Bytes from a file enter a message only through hf_escape(), so a message is always one printable
 * line. */
#pragma once

#include <glib.h>
#include <inttypes.h>
#include <stdbool.h>

typedef enum {
    HF_ERROR_DAMAGED,     /* the bytes break the format, or one of base/limits.h */
    HF_ERROR_NOT_HFILE,   /* some other kind of file */
    HF_ERROR_UNSUPPORTED, /* sound as far as we know, but this build cannot read it */
    HF_ERROR_NO_KEY,      /* the encryption key or the dictionary is missing or wrong */
    HF_ERROR_IO,          /* the system failed, or a server refused */
    HF_ERROR_NOT_FOUND,   /* no such row, path or file */
    HF_ERROR_INVALID,     /* a bad option, filter or input */
    HF_ERROR_CANCELLED,   /* whoever asked has gone */
    HF_ERROR_UNAVAILABLE, /* a server failed or the system ran short, and may do better later */
} HfErrorCode;

#define HF_ERROR hf_error_domain()
#define HF_NO_OFFSET UINT64_MAX

GQuark hf_error_domain(void);

void hf_error_set(GError **error, HfErrorCode code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* HF_ERROR_UNAVAILABLE for an errno value that tells of a shortage or an outage, and else HF_ERROR_IO. */
HfErrorCode hf_error_code_of_errno(int number);

void hf_error_set_system(GError **error, const char *path, const char *action, int number);
void hf_error_locate(GError **error, const char *file, uint64_t offset);

static inline bool hf_failed(void) {
    return false;
}

/* These set *error and yield false, so that a function can `return hf_fail(...)`. */
#define hf_fail(error, code, ...) (hf_error_set(error, code, __VA_ARGS__), hf_failed())
#define hf_damaged(error, ...) hf_fail(error, HF_ERROR_DAMAGED, __VA_ARGS__)
#define hf_invalid(error, ...) hf_fail(error, HF_ERROR_INVALID, __VA_ARGS__)

/* "PATH: cannot ACTION: " and the text of the errno value `number`. */
#define hf_fail_system(error, path, action, number)                                                          \
    (hf_error_set_system(error, path, action, number), hf_failed())

/* Says where *error happened, unless it already does. */
#define hf_fail_at(error, file, offset) (hf_error_locate(error, file, offset), hf_failed())

/* Passes on a copy of `kept` and returns false; true if that is NULL. */
static inline bool hf_check(const GError *kept, GError **error) {
    if (kept)
        g_propagate_error(error, g_error_copy(kept));
    return !kept;
}

static inline bool hf_error_is(const GError *error, HfErrorCode code) {
    return error && error->domain == HF_ERROR && error->code == (int)code;
}

/* Such an error says nothing of the file, so it must not be remembered as the file's. */
static inline bool hf_error_is_transient(const GError *error) {
    return hf_error_is(error, HF_ERROR_CANCELLED) || hf_error_is(error, HF_ERROR_UNAVAILABLE);
}

/* Whether the error may be kept as the file's for good. A refusal or a failed read may not come again either,
 * but unlike a transient error it need not stop work on other files. */
static inline bool hf_error_is_lasting(const GError *error) {
    return !hf_error_is_transient(error) && !hf_error_is(error, HF_ERROR_IO);
}

/* Passes on a copy of `fault` and returns false, if it is transient. */
static inline bool hf_check_transient(const GError *fault, GError **error) {
    return !hf_error_is_transient(fault) || hf_check(fault, error);
}

/* A copy of `error` whose cause goes on with a semicolon and `more`. */
GError *hf_error_extend(const GError *error, const char *more);

/* Turns "not found" into damage, where a missing file must not pass for a missing row. */
void hf_error_require(GError **error);

const char *hf_error_file(const GError *error); /* escaped; NULL if unknown */
uint64_t hf_error_offset(const GError *error);  /* HF_NO_OFFSET if unknown */
const char *hf_error_cause(const GError *error);
