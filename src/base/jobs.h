/* A ring of jobs that run on helper threads and are collected in order. The owner keeps each job's data in an
 * array of its own, by slot. It runs jobs too rather than wait, so N cores need N - 1 helpers. */
#pragma once

#include <stddef.h>

/* The cores that the calling thread may run on. */
unsigned hf_core_count(void);

typedef struct HfJobs HfJobs;
typedef void HfJobFunction(void *data, size_t slot);

/* Helpers start when there is first enough for them to do. All functions are for the owner's thread. */
HfJobs *hf_jobs_new(size_t capacity, unsigned helpers, HfJobFunction *run, void *data);

/* Cancels the jobs that have begun, and waits for them. The others never run. */
void hf_jobs_free(HfJobs *jobs);

/* The number submitted and not yet collected. */
size_t hf_jobs_count(const HfJobs *jobs);

/* The slot to fill, and then submit. The ring must not be full. */
size_t hf_jobs_free_slot(const HfJobs *jobs);
void hf_jobs_submit(HfJobs *jobs);

/* Finishes the oldest job, which must exist, and returns its slot. If the owner is cancelled meanwhile, so
 * are its helpers. */
size_t hf_jobs_collect(HfJobs *jobs);
