#include "base/lock.h"

/* One pair serves all, since it is held only to change a flag and never during the work. */
static pthread_mutex_t once_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t once_ended = PTHREAD_COND_INITIALIZER;

bool hf_once_begin(HfOnce *once) {
    if (once->is_done)
        return false;
    HF_LOCK(&once_lock);
    while (once->is_under_way)
        pthread_cond_wait(&once_ended, &once_lock);
    once->is_under_way = !once->is_done;
    return once->is_under_way;
}

void hf_once_end(HfOnce *once, bool is_done) {
    HF_LOCK(&once_lock);
    once->is_under_way = false;
    once->is_done = is_done;
    pthread_cond_broadcast(&once_ended);
}
