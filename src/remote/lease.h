/* A credential that is replaced when it nears its end or is refused, so that a mount outlives it. Any thread
 * may call these. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* Start one as {0}. With no secret and no token, requests are anonymous. */
typedef struct {
    char *id, *secret, *token;
    int64_t renew_at, ends_at; /* as g_get_real_time() counts; 0 for never */
    bool is_costly;            /* it takes a request or a program to get another */
    uint64_t generation;
} HfCredential;

void hf_credential_clear(HfCredential *credential);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfCredential, hf_credential_clear)

/* For one that a server or a program has issued. `ends_at` is 0 if it does not end. */
void hf_credential_set_end(HfCredential *credential, int64_t ends_at);

/* For one that comes from a file, which its user may replace at any time. */
void hf_credential_reread_soon(HfCredential *credential);

/* `sound` is the one in use, unless there is none or it was refused. Only one thread at a time calls this. */
typedef bool HfIssuer(void *data, const HfCredential *sound, HfCredential *fresh, GError **error);

typedef struct HfLease HfLease;

HfLease *hf_lease_new(HfIssuer *issue, void *data);

/* `last` may be NULL, and else takes over the credential in use. */
void hf_lease_free(HfLease *lease, HfCredential *last);

/* While a renewal is under way or fails, this gives the old credential, until that ends. */
bool hf_lease_get(HfLease *lease, HfCredential *copy, GError **error);

/* Puts another in place of a copy that was refused, and says whether it differs. */
bool hf_lease_replace(HfLease *lease, HfCredential *copy, bool *differs, GError **error);

/* As hf_load_user_file(), but a missing one does not pass for the absence of what it was to open. */
bool hf_load_credential_file(const char *path, HfBuffer *out, GError **error);

/* The value of an environment variable; NULL if it is unset or empty. */
const char *hf_variable(const char *name);

/* A copy of the first of its arguments that is not NULL. */
#define HF_FIRST_OF(...)                                                                                     \
    hf_first_of((const char *[]){__VA_ARGS__}, G_N_ELEMENTS(((const char *[]){__VA_ARGS__})))
char *hf_first_of(const char *const *choices, size_t count);
