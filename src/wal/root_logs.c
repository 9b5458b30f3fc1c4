#include "wal/root_logs.h"

#include "wal/gather.h"

/* Every root since HBase 2.3 has this file, and a copy of data/ does not. */
#define MASTER_REGION_INFO "MasterData/data/master/store/1595e783b53d99cd5eef43b6debb2682/.regioninfo"

void hf_root_logs_clear(HfRootLogs *logs) {
    for (HfLogSet set = 0; set < HF_LOG_SETS; set++)
        g_clear_pointer(&logs->sets[set].edits, hf_edits_free);
    g_free(logs->root);
    g_free(logs->only_table);
}

static bool root_has(const HfRootLogs *logs, const char *name) {
    g_autofree char *path = g_build_filename(logs->root, name, NULL);
    HfStat stat;
    return logs->context->volume->stat(logs->context->volume, path, &stat, NULL);
}

static void warn_if_elsewhere(const HfRootLogs *logs, HfLogFiles *found) {
    if (!found->has_folder && !logs->is_old && root_has(logs, MASTER_REGION_INFO) &&
        !root_has(logs, hf_old_logs_folder(false)))
        hf_remark(&found->remarks, HF_REMARK_WARNING, logs->root,
                  "the root has no WALs folder, so edits that were never flushed may be missing; if "
                  "hbase.wal.dir was set, name that folder with -o logs=DIR");
}

static bool add_files(const HfRootLogs *logs, HfLogSet set, HfLogFiles *found, GError **error) {
    const char *named = hf_settings_log_folder(logs->context->settings);
    if (named)
        return hf_log_files_add_named(found, named, set == HF_ALL_LOGS, error);
    if (!logs->root)
        return true;
    g_autofree char *live = g_build_filename(logs->root, hf_live_logs_folder(logs->is_old), NULL),
                    *old = g_build_filename(logs->root, hf_old_logs_folder(logs->is_old), NULL);
    if (!hf_log_files_add_all(found, live, error) ||
        (set == HF_ALL_LOGS && !hf_log_files_add_all(found, old, error)))
        return false;
    warn_if_elsewhere(logs, found);
    return true;
}

bool hf_root_logs_find(const HfRootLogs *logs, HfLogSet set, HfLogFiles *found, GError **error) {
    hf_log_files_init(found, logs->context, logs->owner);
    return add_files(logs, set, found, error);
}

typedef struct {
    HfRootLogs *logs;
    HfLogSet set;
} Wanted;

static bool read_logs(void *data, GError **error) {
    const Wanted *wanted = data;
    HfRootLogs *logs = wanted->logs;
    g_autoptr(HfEdits) edits = hf_edits_new(logs->context, logs->owner, logs->only_table, logs->until);
    if (!add_files(logs, wanted->set, &edits->logs, error) || !hf_edits_gather(edits, error))
        return false;
    logs->sets[wanted->set].edits = g_steal_pointer(&edits);
    return true;
}

const HfEdits *hf_root_logs_edits(HfRootLogs *logs, HfLogSet set, GError **error) {
    return hf_once_run(&logs->sets[set].once, read_logs, &(Wanted){logs, set}, error) ? logs->sets[set].edits
                                                                                      : NULL;
}
