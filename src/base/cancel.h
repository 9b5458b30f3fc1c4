/* Lets long work end early when whoever asked for it has gone. */
#pragma once

#include "base/error.h"

#include <pthread.h>

typedef bool HfCancelTest(void *data);

/* Sets the calling thread's test; NULL for none. */
void hf_cancel_watch(HfCancelTest *test, void *data);

/* False, with HF_ERROR_CANCELLED, if the thread's test says to stop. Cheap enough to call once a block. */
bool hf_cancel_check(GError **error);

/* As pthread_cond_wait(), but it wakes now and then to make that test. */
bool hf_cancel_wait(pthread_cond_t *condition, pthread_mutex_t *lock, GError **error);
