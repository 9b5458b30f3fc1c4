#include "base/jobs.h"

#include "base/cancel.h"
#include "base/lock.h"

#include <sched.h>
#include <signal.h>
#include <stdint.h>

struct HfJobs {
    HfJobFunction *run;
    void *data;
    size_t capacity;
    unsigned helpers, started;
    pthread_t *threads;

    pthread_mutex_t lock;
    pthread_cond_t has_work, job_done;
    uint64_t collected, claimed, submitted; /* each at most the next */
    bool is_stopping;
    atomic_bool is_cancelled;
    bool is_done[];
};

/* Before 2.78, GLib counts cores that a container or taskset has ruled out. */
unsigned hf_core_count(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed)
                                                               : g_get_num_processors();
}

/* Call it with the lock held. It lets go meanwhile. */
static void run_next(HfJobs *jobs) {
    size_t slot = jobs->claimed++ % jobs->capacity;
    pthread_mutex_unlock(&jobs->lock);
    jobs->run(jobs->data, slot);
    pthread_mutex_lock(&jobs->lock);
    jobs->is_done[slot] = true;
    pthread_cond_signal(&jobs->job_done);
}

static bool is_cancelled(void *jobs) {
    return ((HfJobs *)jobs)->is_cancelled;
}

static void *help(void *data) {
    HfJobs *jobs = data;
    hf_cancel_watch(is_cancelled, jobs);
    HF_LOCK(&jobs->lock);
    while (!jobs->is_stopping)
        if (jobs->claimed < jobs->submitted)
            run_next(jobs);
        else
            pthread_cond_wait(&jobs->has_work, &jobs->lock);
    return NULL;
}

/* Signals are left to the program's own threads. A helper that cannot start leaves its share to the owner. */
static void start_helpers(HfJobs *jobs) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (jobs->started < jobs->helpers && !pthread_create(&jobs->threads[jobs->started], NULL, help, jobs))
        jobs->started++;
    jobs->helpers = jobs->started;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

HfJobs *hf_jobs_new(size_t capacity, unsigned helpers, HfJobFunction *run, void *data) {
    HfJobs *jobs = g_malloc(sizeof *jobs + capacity * sizeof(bool));
    *jobs = (HfJobs){run, data, capacity, helpers, .threads = g_new(pthread_t, helpers)};
    pthread_mutex_init(&jobs->lock, NULL);
    pthread_cond_init(&jobs->has_work, NULL);
    pthread_cond_init(&jobs->job_done, NULL);
    return jobs;
}

void hf_jobs_free(HfJobs *jobs) {
    pthread_mutex_lock(&jobs->lock);
    jobs->is_cancelled = jobs->is_stopping = true;
    pthread_cond_broadcast(&jobs->has_work);
    pthread_mutex_unlock(&jobs->lock);
    for (unsigned i = 0; i < jobs->started; i++)
        pthread_join(jobs->threads[i], NULL);
    pthread_cond_destroy(&jobs->job_done);
    pthread_cond_destroy(&jobs->has_work);
    pthread_mutex_destroy(&jobs->lock);
    g_free(jobs->threads);
    g_free(jobs);
}

size_t hf_jobs_count(const HfJobs *jobs) {
    return jobs->submitted - jobs->collected;
}

size_t hf_jobs_free_slot(const HfJobs *jobs) {
    return jobs->submitted % jobs->capacity;
}

/* Waking a thread costs about as much as a job, so helpers are woken for several at a time. */
static void wake_helpers(HfJobs *jobs, size_t least_waiting) {
    if (jobs->submitted - jobs->claimed < least_waiting)
        return;
    if (jobs->started < jobs->helpers)
        start_helpers(jobs);
    pthread_cond_broadcast(&jobs->has_work);
}

void hf_jobs_submit(HfJobs *jobs) {
    HF_LOCK(&jobs->lock);
    jobs->is_done[jobs->submitted++ % jobs->capacity] = false;
    wake_helpers(jobs, jobs->capacity / 4);
}

size_t hf_jobs_collect(HfJobs *jobs) {
    size_t slot = jobs->collected++ % jobs->capacity;
    HF_LOCK(&jobs->lock);
    while (!jobs->is_done[slot]) {
        wake_helpers(jobs, 2);
        if (jobs->claimed < jobs->submitted)
            run_next(jobs);
        else if (!hf_cancel_wait(&jobs->job_done, &jobs->lock, NULL))
            jobs->is_cancelled = true;
    }
    return slot;
}
