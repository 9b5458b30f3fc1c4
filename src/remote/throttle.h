/* Holds back all requests to a service that has told one of them to slow down: first for a pause, and then to
 * half as many at once. It widens again as requests succeed. Any thread may call these. */
#pragma once

#include "base/error.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t has_room;
    unsigned in_flight, limit, successes; /* 0 is no limit */
    int64_t quiet_until;
    uint64_t narrowings;
} HfThrottle;

void hf_throttle_init(HfThrottle *throttle);
void hf_throttle_clear(HfThrottle *throttle);

typedef struct {
    uint64_t narrowings;
    bool has_company; /* other requests were in flight beside it */
} HfTurn;

/* Waits for a request's turn. Fails only if it is cancelled. */
bool hf_throttle_enter(HfThrottle *throttle, HfTurn *turn, GError **error);

/* `pause` is in microseconds, and 0 unless the answer was to slow down. */
void hf_throttle_leave(HfThrottle *throttle, HfTurn *turn, int64_t pause);
