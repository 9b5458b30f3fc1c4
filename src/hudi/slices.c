#include "hudi/slices.h"

#define BASE_NAME "^([^._][^_]*)_[0-9-]+_([0-9]+)\\.hfile()$"
#define LOG_NAME "^\\.([^.].*)_([0-9]+)\\.log\\.([0-9]{1,9})(_[0-9-]+)?$"

static void file_clear(void *data) {
    HfHudiFile *file = data;
    g_free(file->name);
    g_free(file->group);
    g_free(file->instant);
}

static GArray *files_new(void) {
    GArray *files = g_array_new(FALSE, FALSE, sizeof(HfHudiFile));
    g_array_set_clear_func(files, file_clear);
    return files;
}

static HfHudiFile *file_at(const GArray *files, unsigned number) {
    return number < files->len ? &g_array_index(files, HfHudiFile, number) : NULL;
}

static int compare_files(const void *left, const void *right) {
    const HfHudiFile *a = left, *b = right;
    int order = strcmp(a->group, b->group);
    order = order ? order : HF_COMPARE(a->version != 0, b->version != 0);
    order = order ? order : strcmp(a->instant, b->instant);
    order = order ? order : HF_COMPARE(a->version, b->version);
    return order ? order : strcmp(a->name, b->name);
}

/* In each group, the base files come first. */
static GArray *parse_names(const GArray *entries) {
    g_autoptr(GRegex) base = g_regex_new(BASE_NAME, G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) log = g_regex_new(LOG_NAME, G_REGEX_RAW, 0, NULL);
    GArray *files = files_new();
    for (unsigned i = 0; i < entries->len; i++) {
        const char *name = g_array_index(entries, HfEntry, i).name;
        g_autoptr(GMatchInfo) match = NULL;
        if (!g_regex_match(name[0] == '.' ? log : base, name, 0, &match))
            continue;
        g_autofree char *version = g_match_info_fetch(match, 3);
        HfHudiFile file = {g_strdup(name), g_match_info_fetch(match, 1), g_match_info_fetch(match, 2),
                           name[0] == '.' ? MAX(g_ascii_strtoull(version, NULL, 10), 1) : 0};
        g_array_append_val(files, file);
    }
    g_array_sort(files, compare_files);
    return files;
}

static bool is_in_group(const HfHudiFile *file, const char *group) {
    return file && g_str_equal(file->group, group);
}

static bool may_be_hudis(const GArray *entries) {
    for (unsigned i = 0; i < entries->len; i++) {
        const char *name = g_array_index(entries, HfEntry, i).name;
        if (name[0] == '.' ? strstr(name, ".log.") != NULL : g_str_has_suffix(name, ".hfile"))
            return true;
    }
    return false;
}

bool hf_is_hudi_partition(const GArray *entries) {
    g_autoptr(GArray) files = may_be_hudis(entries) ? parse_names(entries) : NULL;
    for (unsigned i = 0; files && i < files->len; i++)
        if (file_at(files, i)->version || is_in_group(file_at(files, i + 1), file_at(files, i)->group))
            return true;
    return false;
}

static void keep(GArray *kept, const HfHudiFile *file) {
    HfHudiFile copy = {g_strdup(file->name), g_strdup(file->group), g_strdup(file->instant), file->version};
    g_array_append_val(kept, copy);
}

typedef struct {
    const GArray *files;
    const HfHudiTimeline *timeline;
    GArray *kept;
    unsigned twins;
} Choice;

/* A log that was completed before a compaction began is in that compaction's base file. Returns the number
 * of the next group's first file. */
static unsigned choose_from_group(Choice *choice, unsigned number) {
    const char *group = file_at(choice->files, number)->group;
    const HfHudiFile *base = NULL, *file = NULL;
    bool has_twin = false;
    for (; is_in_group(file = file_at(choice->files, number), group) && !file->version; number++) {
        if (hf_hudi_instant_counts(choice->timeline, file->instant)) {
            has_twin = base && g_str_equal(base->instant, file->instant);
            base = file;
        }
    }
    choice->twins += has_twin;
    if (base)
        keep(choice->kept, base);
    for (; is_in_group(file = file_at(choice->files, number), group); number++)
        if (!base || strcmp(hf_hudi_completion(choice->timeline, file->instant), base->instant) >= 0)
            keep(choice->kept, file);
    return number;
}

GArray *hf_hudi_slices(const GArray *entries, const HfHudiTimeline *timeline, const char *path,
                       HfRemarks *remarks) {
    g_autoptr(GArray) files = parse_names(entries);
    Choice choice = {files, timeline, files_new(), 0};
    for (unsigned number = 0; number < files->len;)
        number = choose_from_group(&choice, number);
    if (choice.kept->len < files->len)
        hf_remark(
            remarks, HF_REMARK_ROUTINE, path,
            "files are left out that a newer base file replaces, or that were never committed (%u in all)",
            files->len - choice.kept->len);
    if (choice.twins)
        hf_remark(remarks, HF_REMARK_WARNING, path,
                  "of two base files with one group and one instant, the later name is taken (%u in all)",
                  choice.twins);
    return choice.kept;
}
