#include "wal/log_files.h"

/* Logs lie two folders down. The limit ends a circle of links. */
enum { MAX_DEPTH = 8 };

void hf_log_files_init(HfLogFiles *found, HfContext *context, HfStat owner) {
    owner.mode = S_IFDIR | ACCESSPERMS;
    *found = (HfLogFiles){hf_entries_new(), .remarks = {context, .is_quiet = true}, .access = owner};
}

void hf_log_files_clear(HfLogFiles *found) {
    g_clear_pointer(&found->files, g_array_unref);
    hf_remarks_clear(&found->remarks);
}

void hf_log_files_warn(HfRemarks *remarks, const GError *refusal) {
    g_autoptr(GError) longer = hf_error_extend(refusal, "edits that were never flushed may be missing");
    hf_remark_on(remarks, HF_REMARK_WARNING, longer);
}

static void pass_on(const HfRemark *remark, void *remarks) {
    hf_remark_on(remarks, remark->level, remark->what);
}

bool hf_log_files_admit(const HfLogFiles *found, bool may_show, const char *path, HfRemarks *remarks) {
    if (may_show || !found->files->len)
        hf_remarks_visit(&found->remarks, pass_on, remarks);
    else
        hf_remark(
            remarks, HF_REMARK_WARNING, path,
            "fewer users may read the logs than the table, so a mount with allow_other leaves them out; "
            "edits that were never flushed may be missing");
    return may_show;
}

/* The master's procedure logs, which are of another format, retire into oldWALs too. */
bool hf_log_name_is_foreign(const char *name) {
    return name[0] == '.' || g_str_has_suffix(name, "_$folder$") ||
           g_regex_match_simple("^(pv2|state)-[0-9]+\\.log$", name, G_REGEX_RAW, 0);
}

static bool tolerate(HfLogFiles *found, const GError *fault, GError **error) {
    if (fault && !hf_error_is(fault, HF_ERROR_NOT_FOUND) && !hf_error_is_transient(fault))
        hf_log_files_warn(&found->remarks, fault);
    return hf_check_transient(fault, error);
}

static bool add_folder(HfLogFiles *found, const char *folder, HfLogNameTest *wants, unsigned depth,
                       GError **error);

static bool add_entry(HfLogFiles *found, const char *folder, const HfEntry *entry, unsigned depth,
                      GError **error) {
    HfVolume *volume = found->remarks.context->volume;
    g_autofree char *path = g_build_filename(folder, entry->name, NULL);
    g_autoptr(GError) fault = NULL;
    HfStat stat = entry->stat;
    if (S_ISLNK(stat.mode) && !volume->stat(volume, path, &stat, &fault)) {
        hf_error_require(&fault);
        return tolerate(found, fault, error);
    }
    hf_stat_restrict(&found->access, &stat);
    if (S_ISDIR(stat.mode))
        return add_folder(found, path, NULL, depth + 1, error);
    found->size += stat.size;
    g_array_append_vals(found->files, &(HfEntry){g_steal_pointer(&path), stat}, 1);
    return true;
}

/* With NULL for `wants`, it takes all that is not foreign. */
static bool add_entries(HfLogFiles *found, const char *folder, const GArray *entries, HfLogNameTest *wants,
                        unsigned depth, GError **error) {
    for (unsigned i = 0; i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if ((wants ? wants(entry->name) : !hf_log_name_is_foreign(entry->name)) &&
            !add_entry(found, folder, entry, depth, error))
            return false;
    }
    return true;
}

static bool add_folder(HfLogFiles *found, const char *folder, HfLogNameTest *wants, unsigned depth,
                       GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = NULL;
    if (depth <= MAX_DEPTH)
        entries = hf_volume_list(found->remarks.context->volume, folder, &fault);
    else
        hf_remark(&found->remarks, HF_REMARK_WARNING, folder, "left out: logs are looked for %d folders deep",
                  MAX_DEPTH);
    found->has_folder |= !hf_error_is(fault, HF_ERROR_NOT_FOUND);
    return entries ? add_entries(found, folder, entries, wants, depth, error) : tolerate(found, fault, error);
}

bool hf_log_files_add_all(HfLogFiles *found, const char *folder, GError **error) {
    HfContext *context = found->remarks.context;
    HfStat stat;
    if (context->is_shared && context->volume->stat(context->volume, folder, &stat, NULL))
        hf_stat_restrict(&found->access, &stat);
    return add_folder(found, folder, NULL, 0, error);
}

static bool is_number(const char *name) {
    return name[strspn(name, "-0123456789")] == '\0';
}

bool hf_log_files_add_recovered(HfLogFiles *found, const char *region_folder, GError **error) {
    g_autofree char *folder = g_build_filename(region_folder, HF_RECOVERED_EDITS, NULL);
    return add_folder(found, folder, is_number, 0, error);
}

static bool is_live_folder(const char *name) {
    return g_str_equal(name, hf_live_logs_folder(false)) || g_str_equal(name, hf_live_logs_folder(true));
}

static bool is_old_folder(const char *name) {
    return g_str_equal(name, hf_old_logs_folder(false)) || g_str_equal(name, hf_old_logs_folder(true));
}

static bool is_either_folder(const char *name) {
    return is_live_folder(name) || is_old_folder(name);
}

/* Someone may have copied logs into a root under any name. */
static bool may_hold_logs(const char *name) {
    static const char *const others[] = {"data",          "archive",        "mobdir",
                                         "MasterData",    "MasterProcWALs", "hbase.id",
                                         "hbase.version", "staging",        NULL};
    return is_either_folder(name) || !(hf_log_name_is_foreign(name) || g_strv_contains(others, name));
}

static bool has_name(const GArray *entries, HfLogNameTest *test) {
    for (unsigned i = 0; i < entries->len; i++)
        if (test(g_array_index(entries, HfEntry, i).name))
            return true;
    return false;
}

/* In a root from before HBase 0.96, the other folders are tables. */
HfLogNameTest *hf_log_folders_choose(const GArray *entries, bool is_named) {
    return is_named && !hf_entries_find(entries, "-ROOT-") ? may_hold_logs : is_either_folder;
}

bool hf_log_folder_refuse(const GError *missing, GError **error) {
    GError *refusal = hf_error_extend(missing, "-o logs takes a folder, or the word none");
    refusal->code = HF_ERROR_INVALID;
    g_propagate_error(error, refusal);
    return false;
}

bool hf_log_files_add_named(HfLogFiles *found, const char *folder, bool wants_old, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_volume_list(found->remarks.context->volume, folder, &fault);
    if (hf_error_is(fault, HF_ERROR_NOT_FOUND))
        return hf_log_folder_refuse(fault, error);
    if (!entries)
        return tolerate(found, fault, error);
    bool is_root = has_name(entries, is_either_folder);
    HfLogNameTest *wants = is_root && !wants_old ? is_live_folder : hf_log_folders_choose(entries, true);
    if (!add_entries(found, folder, entries, wants, 0, error))
        return false;
    if (!found->files->len && (wants_old || !is_root))
        hf_remark(&found->remarks, HF_REMARK_WARNING, folder,
                  "-o logs names this folder, but it has no logs");
    return true;
}
