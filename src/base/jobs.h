/* Worker threads, and rings of jobs that share them.
 *
 * A ring's jobs are collected in the order in which they were submitted. Its owner keeps each job's data in
 * an array of its own, by slot. The owner runs jobs too rather than wait, so N cores need N - 1 workers, and
 * a ring makes progress even while every worker is stuck on another. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* The cores that the calling thread may run on. */
unsigned hf_core_count(void);

typedef struct HfWorkers HfWorkers;

/* Threads start only when there is work for them. Free all rings before their workers. */
HfWorkers *hf_workers_new(void);
void hf_workers_free(HfWorkers *workers);

/* Ends the threads, as must be done before a fork. No ring may have jobs. */
void hf_workers_rest(HfWorkers *workers);

typedef struct HfJobs HfJobs;
typedef void HfJobFunction(void *data, size_t slot);

/* Up to `helpers` workers run its jobs at a time. With none, `workers` may be NULL, and each job runs as it
 * is submitted. All the functions below are for the owner's thread. */
HfJobs *hf_jobs_new(HfWorkers *workers, size_t capacity, unsigned helpers, HfJobFunction *run, void *data);

/* Cancels the jobs that have begun, and waits for them. The others never run. */
void hf_jobs_free(HfJobs *jobs);

/* The number submitted and not yet collected. */
size_t hf_jobs_count(const HfJobs *jobs);

/* The slot to fill, and then submit. The ring must not be full. */
size_t hf_jobs_free_slot(const HfJobs *jobs);

/* Waking a thread costs about as much as a job, so a worker is called only once `batch` jobs are waiting. */
void hf_jobs_submit(HfJobs *jobs, size_t batch);

/* Finishes the oldest job, which must exist, and returns its slot. If the owner is cancelled meanwhile, so
 * are the ring's jobs. */
size_t hf_jobs_collect(HfJobs *jobs);

/* Starts a thread that leaves all signals to the program's own threads. */
bool hf_thread_start(pthread_t *thread, void *(*run)(void *), void *data);
