#include "base/lock.h"

#include "base/cancel.h"

/* One pair serves all, since it is held only to change a flag and never during the work. */
static pthread_mutex_t once_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t once_ended = PTHREAD_COND_INITIALIZER;

static void end_turn(HfOnce *once, bool is_done) {
    HF_LOCK(&once_lock);
    once->is_under_way = false;
    once->is_done = is_done;
    pthread_cond_broadcast(&once_ended);
}

static bool wait_for_turn(HfOnce *once, bool *must_work, GError **error) {
    HF_LOCK(&once_lock);
    while (once->is_under_way)
        if (!hf_cancel_wait(&once_ended, &once_lock, error))
            return false;
    *must_work = once->is_under_way = !once->is_done;
    return true;
}

bool hf_once_run(HfOnce *once, HfOnceWork *work, void *data, GError **error) {
    bool must_work = false;
    if (!once->is_done && !wait_for_turn(once, &must_work, error))
        return false;
    bool ok = !must_work || work(data, error);
    if (must_work)
        end_turn(once, ok);
    return ok;
}
