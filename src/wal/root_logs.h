/* The logs of a root, which are read at most once for all who want them. Any thread may call these functions.
 */
#pragma once

#include "wal/edits.h"

typedef enum {
    HF_LIVE_LOGS, /* which HBase would replay */
    HF_ALL_LOGS,  /* oldWALs too */
    HF_LOG_SETS,
} HfLogSet;

/* Set the first six, and leave the rest 0. It owns the texts. */
typedef struct {
    HfContext *context;
    char *root; /* NULL if it is unknown. The folder that -o logs names goes before it. */
    bool is_old;
    HfStat owner;
    char *only_table; /* NULL for all */
    HfOptionalTime until;

    /* Private. */
    struct {
        HfOnce once;
        HfEdits *edits;
    } sets[HF_LOG_SETS];
} HfRootLogs;

void hf_root_logs_clear(HfRootLogs *logs);

/* Lists them, and reads none. `found` must be cleared afterwards. */
bool hf_root_logs_find(const HfRootLogs *logs, HfLogSet set, HfLogFiles *found, GError **error);

const HfEdits *hf_root_logs_edits(HfRootLogs *logs, HfLogSet set, GError **error);
