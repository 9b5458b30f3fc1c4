/* Locks, reference counts and one-time work. They rest on POSIX threads and C11 atomics, because
 * ThreadSanitizer sees those and does not see GLib's. */
#pragma once

#include "base/error.h"

#include <pthread.h>
#include <stdatomic.h>

typedef pthread_mutex_t HfHeldLock;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfHeldLock, pthread_mutex_unlock)

static inline HfHeldLock *hf_lock(pthread_mutex_t *mutex) {
    pthread_mutex_lock(mutex);
    return mutex;
}

/* Holds `mutex` until the end of the enclosing block. */
#define HF_LOCK(mutex) G_GNUC_UNUSED g_autoptr(HfHeldLock) held_lock = hf_lock(mutex)

/* Starts at 1. */
typedef atomic_uint HfReferences;

static inline void hf_references_add(HfReferences *count) {
    atomic_fetch_add_explicit(count, 1, memory_order_relaxed);
}

/* True if that was the last. */
static inline bool hf_references_drop(HfReferences *count) {
    return atomic_fetch_sub_explicit(count, 1, memory_order_acq_rel) == 1;
}

/* Start one as {0}. */
typedef struct {
    atomic_bool is_done;
    bool is_under_way;
} HfOnce;

/* Does `work` unless it has succeeded before, or waits for the thread that is doing it. After a failure the
 * next thread to come tries again. The wait can be cancelled, so the work may well be slow. */
typedef bool HfOnceWork(void *data, GError **error);
bool hf_once_run(HfOnce *once, HfOnceWork *work, void *data, GError **error);
