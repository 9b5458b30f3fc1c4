#include "base/jobs.h"

#include "base/cancel.h"
#include "base/lock.h"

#include <sched.h>
#include <signal.h>
#include <stdint.h>

/* More start only for a ring that asks for more by itself, as --threads can. */
enum { USUAL_MAX_WORKERS = 12 };

struct HfWorkers {
    pthread_mutex_t lock; /* guards the rings too */
    pthread_cond_t has_work;
    GQueue callers; /* the rings that want one more worker, in turn */
    GArray *threads;
    unsigned idle, cores;
    bool is_stopping;
};

struct HfJobs {
    HfWorkers *workers;
    HfJobFunction *run;
    void *data;
    size_t capacity;
    unsigned helpers, busy_helpers;
    GList call; /* its link among the callers; the data is NULL while it is not one */

    pthread_cond_t job_done;
    uint64_t collected, claimed, submitted; /* each at most the next */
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
static void run_job(HfJobs *jobs, size_t slot) {
    pthread_mutex_unlock(&jobs->workers->lock);
    jobs->run(jobs->data, slot);
    pthread_mutex_lock(&jobs->workers->lock);
    jobs->is_done[slot] = true;
}

static size_t claim(HfJobs *jobs) {
    return jobs->claimed++ % jobs->capacity;
}

static bool is_cancelled(void *jobs) {
    return ((HfJobs *)jobs)->is_cancelled;
}

static bool join_callers(HfJobs *jobs, size_t batch) {
    if (jobs->call.data || jobs->busy_helpers == jobs->helpers ||
        jobs->submitted - jobs->claimed < MAX(batch, 1))
        return false;
    jobs->call.data = jobs;
    g_queue_push_tail_link(&jobs->workers->callers, &jobs->call);
    return true;
}

static void leave_callers(HfJobs *jobs) {
    if (g_steal_pointer(&jobs->call.data))
        g_queue_unlink(&jobs->workers->callers, &jobs->call);
}

static void call_worker(HfJobs *jobs, size_t batch);

static void help(HfJobs *jobs) {
    leave_callers(jobs);
    if (jobs->claimed == jobs->submitted)
        return;
    size_t slot = claim(jobs);
    jobs->busy_helpers++;
    call_worker(jobs, 1);
    hf_cancel_watch(is_cancelled, jobs);
    run_job(jobs, slot);
    jobs->busy_helpers--;
    join_callers(jobs, 1);
    pthread_cond_signal(&jobs->job_done);
}

static void *work(void *data) {
    HfWorkers *workers = data;
    HF_LOCK(&workers->lock);
    while (!workers->is_stopping) {
        if (workers->callers.head) {
            help(workers->callers.head->data);
            continue;
        }
        workers->idle++;
        pthread_cond_wait(&workers->has_work, &workers->lock);
        workers->idle--;
    }
    return NULL;
}

bool hf_thread_start(pthread_t *thread, void *(*run)(void *), void *data) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool is_started = pthread_create(thread, NULL, run, data) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return is_started;
}

/* A worker that cannot start leaves its share to the owners. */
static void start_worker(HfWorkers *workers) {
    pthread_t thread;
    if (hf_thread_start(&thread, work, workers))
        g_array_append_val(workers->threads, thread);
}

static void call_worker(HfJobs *jobs, size_t batch) {
    HfWorkers *workers = jobs->workers;
    unsigned count = workers->threads->len;
    if (!join_callers(jobs, batch))
        return;
    if (workers->idle)
        pthread_cond_signal(&workers->has_work);
    else if (count < jobs->helpers || count + 1 < MIN(workers->cores, USUAL_MAX_WORKERS + 1))
        start_worker(workers);
}

HfWorkers *hf_workers_new(void) {
    HfWorkers *workers = g_new(HfWorkers, 1);
    *workers = (HfWorkers){.threads = g_array_new(FALSE, FALSE, sizeof(pthread_t)), .cores = hf_core_count()};
    pthread_mutex_init(&workers->lock, NULL);
    pthread_cond_init(&workers->has_work, NULL);
    return workers;
}

void hf_workers_rest(HfWorkers *workers) {
    pthread_mutex_lock(&workers->lock);
    workers->is_stopping = true;
    pthread_cond_broadcast(&workers->has_work);
    pthread_mutex_unlock(&workers->lock);
    for (unsigned i = 0; i < workers->threads->len; i++)
        pthread_join(g_array_index(workers->threads, pthread_t, i), NULL);
    g_array_set_size(workers->threads, 0);
    workers->is_stopping = false;
}

void hf_workers_free(HfWorkers *workers) {
    hf_workers_rest(workers);
    g_array_unref(workers->threads);
    pthread_cond_destroy(&workers->has_work);
    pthread_mutex_destroy(&workers->lock);
    g_free(workers);
}

HfJobs *hf_jobs_new(HfWorkers *workers, size_t capacity, unsigned helpers, HfJobFunction *run, void *data) {
    HfJobs *jobs = g_malloc(sizeof *jobs + capacity * sizeof(bool));
    *jobs = (HfJobs){helpers ? workers : NULL, run, data, capacity, .helpers = helpers};
    pthread_cond_init(&jobs->job_done, NULL);
    return jobs;
}

static void cancel_and_wait(HfJobs *jobs) {
    HF_LOCK(&jobs->workers->lock);
    jobs->is_cancelled = true;
    jobs->submitted = jobs->claimed;
    leave_callers(jobs);
    while (jobs->busy_helpers)
        pthread_cond_wait(&jobs->job_done, &jobs->workers->lock);
}

void hf_jobs_free(HfJobs *jobs) {
    if (jobs->workers)
        cancel_and_wait(jobs);
    pthread_cond_destroy(&jobs->job_done);
    g_free(jobs);
}

size_t hf_jobs_count(const HfJobs *jobs) {
    return jobs->submitted - jobs->collected;
}

size_t hf_jobs_free_slot(const HfJobs *jobs) {
    return jobs->submitted % jobs->capacity;
}

void hf_jobs_submit(HfJobs *jobs, size_t batch) {
    if (!jobs->workers) {
        jobs->run(jobs->data, jobs->submitted++ % jobs->capacity);
        return;
    }
    HF_LOCK(&jobs->workers->lock);
    jobs->is_done[jobs->submitted++ % jobs->capacity] = false;
    call_worker(jobs, batch);
}

size_t hf_jobs_collect(HfJobs *jobs) {
    size_t slot = jobs->collected++ % jobs->capacity;
    if (!jobs->workers)
        return slot;
    HF_LOCK(&jobs->workers->lock);
    while (!jobs->is_done[slot]) {
        call_worker(jobs, 2);
        if (jobs->claimed < jobs->submitted)
            run_job(jobs, claim(jobs));
        else if (!hf_cancel_wait(&jobs->job_done, &jobs->workers->lock, NULL))
            jobs->is_cancelled = true;
    }
    return slot;
}
