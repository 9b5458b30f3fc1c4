#include "remote/lease.h"

#include "base/cancel.h"
#include "io/source.h"

enum { SECONDS_BETWEEN_READS = 5, SECONDS_BETWEEN_TRIES = 10, SECONDS_TO_SPARE = 300 };

struct HfLease {
    HfIssuer *issue;
    void *data;
    pthread_mutex_t lock;
    pthread_cond_t issued;
    bool is_issuing;
    HfCredential current;
};

void hf_credential_clear(HfCredential *credential) {
    char *texts[] = {credential->id, credential->secret, credential->token};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (texts[i])
            explicit_bzero(texts[i], strlen(texts[i]));
        g_free(texts[i]);
    }
    *credential = (HfCredential){0};
}

static int64_t from_now(int64_t seconds) {
    return g_get_real_time() + seconds * G_USEC_PER_SEC;
}

/* One that has ended by our clock is still tried, since the clock may be wrong. */
void hf_credential_set_end(HfCredential *credential, int64_t ends_at) {
    int64_t seconds = (ends_at - g_get_real_time()) / G_USEC_PER_SEC;
    credential->is_costly = true;
    credential->ends_at = ends_at;
    credential->renew_at = ends_at ? from_now(MAX(seconds - MIN(seconds / 2, SECONDS_TO_SPARE), 1)) : 0;
}

void hf_credential_reread_soon(HfCredential *credential) {
    credential->renew_at = from_now(SECONDS_BETWEEN_READS);
}

static HfCredential copy_of(const HfCredential *credential) {
    HfCredential copy = *credential;
    copy.id = g_strdup(copy.id);
    copy.secret = g_strdup(copy.secret);
    copy.token = g_strdup(copy.token);
    return copy;
}

HfLease *hf_lease_new(HfIssuer *issue, void *data) {
    HfLease *lease = g_new(HfLease, 1);
    *lease = (HfLease){issue, .data = data};
    pthread_mutex_init(&lease->lock, NULL);
    pthread_cond_init(&lease->issued, NULL);
    return lease;
}

void hf_lease_free(HfLease *lease, HfCredential *last) {
    if (last)
        *last = lease->current;
    else
        hf_credential_clear(&lease->current);
    pthread_cond_destroy(&lease->issued);
    pthread_mutex_destroy(&lease->lock);
    g_free(lease);
}

static bool has_passed(int64_t time) {
    return time && time <= g_get_real_time();
}

static bool is_usable(const HfCredential *credential) {
    return credential->generation && !has_passed(credential->ends_at);
}

/* Call it with the lock held. It lets go meanwhile. */
static bool issue(HfLease *lease, bool is_sound, GError **error) {
    HfCredential fresh = {0};
    lease->is_issuing = true;
    pthread_mutex_unlock(&lease->lock);
    bool ok = lease->issue(lease->data, is_sound ? &lease->current : NULL, &fresh, error);
    pthread_mutex_lock(&lease->lock);
    lease->is_issuing = false;
    pthread_cond_broadcast(&lease->issued);
    fresh.generation = lease->current.generation + 1;
    hf_credential_clear(ok ? &lease->current : &fresh);
    lease->current = ok ? fresh : lease->current;
    return ok;
}

bool hf_lease_get(HfLease *lease, HfCredential *copy, GError **error) {
    HF_LOCK(&lease->lock);
    HfCredential *current = &lease->current;
    while (lease->is_issuing && !is_usable(current))
        if (!hf_cancel_wait(&lease->issued, &lease->lock, error))
            return false;
    if (!lease->is_issuing && (!current->generation || has_passed(current->renew_at))) {
        bool has_spare = is_usable(current);
        if (!issue(lease, has_spare, has_spare ? NULL : error)) {
            if (!has_spare)
                return false;
            current->renew_at = from_now(SECONDS_BETWEEN_TRIES);
        }
    }
    *copy = copy_of(current);
    return true;
}

bool hf_lease_replace(HfLease *lease, HfCredential *copy, bool *differs, GError **error) {
    HF_LOCK(&lease->lock);
    const HfCredential *current = &lease->current;
    while (lease->is_issuing)
        if (!hf_cancel_wait(&lease->issued, &lease->lock, error))
            return false;
    if (current->generation == copy->generation && !issue(lease, false, error))
        return false;
    *differs = g_strcmp0(copy->id, current->id) || g_strcmp0(copy->secret, current->secret) ||
               g_strcmp0(copy->token, current->token);
    hf_credential_clear(copy);
    *copy = copy_of(current);
    return true;
}

bool hf_load_credential_file(const char *path, HfBuffer *out, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (!hf_load_user_file(path, out, &fault) && hf_error_is(fault, HF_ERROR_NOT_FOUND))
        fault->code = HF_ERROR_IO;
    return hf_check(fault, error);
}

const char *hf_variable(const char *name) {
    const char *value = g_getenv(name);
    return value && *value ? value : NULL;
}

char *hf_first_of(const char *const *choices, size_t count) {
    while (count > 1 && !*choices)
        choices++, count--;
    return g_strdup(*choices);
}
