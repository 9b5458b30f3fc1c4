#include "remote/throttle.h"

#include "base/cancel.h"
#include "io/source.h"

enum { SLEEP_STEP = 50000 };

void hf_throttle_init(HfThrottle *throttle) {
    *throttle = (HfThrottle){0};
    pthread_mutex_init(&throttle->lock, NULL);
    pthread_cond_init(&throttle->has_room, NULL);
}

void hf_throttle_clear(HfThrottle *throttle) {
    pthread_cond_destroy(&throttle->has_room);
    pthread_mutex_destroy(&throttle->lock);
}

static bool sleep_unlocked(HfThrottle *throttle, int64_t time, GError **error) {
    pthread_mutex_unlock(&throttle->lock);
    g_usleep((gulong)MIN(time, SLEEP_STEP));
    bool ok = hf_cancel_check(error);
    pthread_mutex_lock(&throttle->lock);
    return ok;
}

bool hf_throttle_enter(HfThrottle *throttle, HfTurn *turn, GError **error) {
    HF_LOCK(&throttle->lock);
    for (int64_t left; (left = throttle->quiet_until - g_get_monotonic_time()) > 0 ||
                       (throttle->limit && throttle->in_flight >= throttle->limit);)
        if (!(left > 0 ? sleep_unlocked(throttle, left, error)
                       : hf_cancel_wait(&throttle->has_room, &throttle->lock, error)))
            return false;
    *turn = (HfTurn){throttle->narrowings, throttle->in_flight++ > 0};
    return true;
}

/* The requests that were in flight together get the same answer, and narrow it only once. */
static void narrow(HfThrottle *throttle, const HfTurn *turn, int64_t pause) {
    throttle->quiet_until = MAX(throttle->quiet_until, g_get_monotonic_time() + pause);
    if (turn->narrowings != throttle->narrowings)
        return;
    throttle->narrowings++;
    throttle->limit = MAX(throttle->in_flight / 2, 1);
    throttle->successes = 0;
}

static void widen(HfThrottle *throttle) {
    if (!throttle->limit || ++throttle->successes < 2 * throttle->limit)
        return;
    throttle->limit = throttle->limit < HF_MAX_IN_FLIGHT ? throttle->limit + 1 : 0;
    throttle->successes = 0;
}

void hf_throttle_leave(HfThrottle *throttle, HfTurn *turn, int64_t pause) {
    HF_LOCK(&throttle->lock);
    turn->has_company |= throttle->in_flight > 1;
    pause ? narrow(throttle, turn, pause) : widen(throttle);
    throttle->in_flight--;
    pthread_cond_broadcast(&throttle->has_room);
}
