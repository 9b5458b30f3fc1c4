#include "base/cancel.h"

static _Thread_local HfCancelTest *current_test;
static _Thread_local void *current_data;

void hf_cancel_watch(HfCancelTest *test, void *data) {
    current_test = test;
    current_data = data;
}

bool hf_cancel_check(GError **error) {
    return !current_test || !current_test(current_data) || hf_fail(error, HF_ERROR_CANCELLED, "interrupted");
}

bool hf_cancel_wait(pthread_cond_t *condition, pthread_mutex_t *lock, GError **error) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    pthread_cond_timedwait(condition, lock, &until);
    return hf_cancel_check(error);
}
