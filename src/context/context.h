/* What all files of one mount or one command share. It must outlive them, and any thread may use it. */
#pragma once

#include "base/jobs.h"
#include "context/cache.h"
#include "context/pool.h"
#include "context/settings.h"
#include "io/scratch.h"

typedef void HfLogFunction(const char *message, void *data);

typedef struct {
    const HfSettings *settings;
    HfVolume *volume;
    HfTraffic traffic;
    HfBudget budget;
    HfCache *cache;
    HfPool *pool;
    HfWorkers *workers;
    HfScratch *scratch;
    atomic_uint scans_reading_ahead;
    atomic_bool has_warned_of_rations;
    atomic_uint_fast64_t last_file_id;
    GArray *master_keys; /* of HfAesKey */
    HfBuffer dictionary, schema_file;
    atomic_uint_fast64_t files_opened, bloom_rejects, inodes;
    atomic_uint_fast64_t items_given; /* records, or cells through the library; for showing progress */

    bool is_shared; /* with other users, who must see no more than the files' permissions would show them */

    /* Optional. Any thread may call it. */
    HfLogFunction *log;
    void *log_data;

    pthread_mutex_t faults_lock;
    GQueue faults;
} HfContext;

/* Reads the key, keystore, dictionary and schema that `settings`, which it borrows, name. */
HfContext *hf_context_new(const HfSettings *settings, GError **error);
void hf_context_free(HfContext *context);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfContext, hf_context_free)

/* Before a fork, which threads do not survive. They start again as they are needed. */
static inline void hf_context_rest(HfContext *context) {
    hf_workers_rest(context->workers);
    context->volume->rest(context->volume);
}

/* Logs a fault and remembers it, unless it is among those remembered already. */
void hf_context_report(HfContext *context, const GError *fault);

/* Logs something that the user should know of, and that is no fault. */
static inline void hf_context_warn(HfContext *context, const char *message) {
    if (context->log)
        context->log(message, context->log_data);
}

/* Warns if the time that `name` gives is plainly in seconds. */
void hf_context_doubt_time(HfContext *context, const char *name, int64_t milliseconds);

/* Appends the latest faults, oldest first: file, offset and cause, with tabs between. */
void hf_context_put_faults(HfContext *context, HfBuffer *out);
