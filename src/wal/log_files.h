/* Finds the log files in the folders where HBase keeps them. One thread at a time may use a search. */
#pragma once

#include "verify/remarks.h"

typedef struct {
    GArray *files; /* of HfEntry, each named by its whole path */
    uint64_t size; /* of all of them, as listed */
    HfRemarks remarks;
    HfStat access;   /* who may read them all */
    bool has_folder; /* some folder was there to look in */
} HfLogFiles;

/* The access begins open to all, with the user and group of `owner`. The remarks are kept, and not logged. */
void hf_log_files_init(HfLogFiles *found, HfContext *context, HfStat owner);
void hf_log_files_clear(HfLogFiles *found);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfLogFiles, hf_log_files_clear)

/* The names of the two folders of a root, which changed in HBase 0.96. */
static inline const char *hf_live_logs_folder(bool is_old) {
    return is_old ? ".logs" : "WALs";
}

static inline const char *hf_old_logs_folder(bool is_old) {
    return is_old ? ".oldlogs" : "oldWALs";
}

#define HF_RECOVERED_EDITS "recovered.edits"

/* These add to the files. A folder that is missing has none, and one that cannot be listed gets a warning, so
 * they fail only for a transient reason. */

/* All that is under `folder`, at any depth. */
bool hf_log_files_add_all(HfLogFiles *found, const char *folder, GError **error);

/* The finished files in the recovered.edits of the region at `region_folder`. */
bool hf_log_files_add_recovered(HfLogFiles *found, const char *region_folder, GError **error);

/* The logs under a folder that the user names, which is a root, a hbase.wal.dir or any folder of logs. Those
 * in oldWALs count only if `wants_old`. It also fails if there is no such folder. */
bool hf_log_files_add_named(HfLogFiles *found, const char *folder, bool wants_old, GError **error);

/* Always fails, for a folder that the user names and that is missing. */
bool hf_log_folder_refuse(const GError *missing, GError **error);

/* Passes on the remarks, and says whether the logs may be used. If a shared mount may not show them, it warns
 * of that instead, at `path`. */
bool hf_log_files_admit(const HfLogFiles *found, bool may_show, const char *path, HfRemarks *remarks);

/* Warns that a file or folder cannot be read. */
void hf_log_files_warn(HfRemarks *remarks, const GError *refusal);

/* Whether an entry of a folder of logs is none of them by its name, nor a folder that may hold some. */
bool hf_log_name_is_foreign(const char *name);

/* Which `entries` of a root, or of the folder that the user has named, may be or hold logs. */
typedef bool HfLogNameTest(const char *name);
HfLogNameTest *hf_log_folders_choose(const GArray *entries, bool is_named);
