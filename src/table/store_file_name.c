#include "table/store_file_name.h"

#include "base/url.h"

/* MOB files add the region that wrote them to the name. */
#define FILE_PATTERN "[0-9a-f]+(?:_[0-9a-f]+|_del)?(?:_SeqId_[0-9]+_)?"
#define NAME_PATTERN "^(?:(?:([^=]+)=)?([^=]+)=([0-9a-f]+)-)?(" FILE_PATTERN ")(?:\\.([0-9a-f]+))?\\z"

enum { SPACE_GROUP = 1, TABLE_GROUP, REGION_GROUP, FILE_GROUP, PARENT_GROUP };

static GRegex *name_pattern;

static void compile_pattern(void) {
    name_pattern = g_regex_new(NAME_PATTERN, G_REGEX_RAW, 0, NULL);
}

static bool match_name(const char *name, GMatchInfo **match) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile_pattern);
    return g_regex_match(name_pattern, name, 0, match);
}

/* NULL for a group that took no part. */
static char *fetch(const GMatchInfo *match, int group) {
    g_autofree char *text = g_match_info_fetch(match, group);
    return text && *text ? g_steal_pointer(&text) : NULL;
}

void hf_store_file_name_parse(const char *name, HfStoreFileNameParts *parts) {
    g_autoptr(GMatchInfo) match = NULL;
    if (match_name(name, &match))
        *parts = (HfStoreFileNameParts){fetch(match, SPACE_GROUP), fetch(match, TABLE_GROUP),
                                        fetch(match, REGION_GROUP), fetch(match, FILE_GROUP),
                                        fetch(match, PARENT_GROUP)};
    else
        *parts = (HfStoreFileNameParts){.file = g_strdup(name)};
}

void hf_store_file_name_parts_clear(HfStoreFileNameParts *parts) {
    char *texts[] = {parts->space, parts->table, parts->region, parts->file, parts->parent_region};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

HfStoreFileName hf_store_file_name_kind(const char *name) {
    g_autoptr(GMatchInfo) match = NULL;
    if (!match_name(name, &match))
        return HF_NAME_OTHER;
    g_autofree char *parent = fetch(match, PARENT_GROUP), *table = fetch(match, TABLE_GROUP);
    if (parent)
        return HF_NAME_REFERENCE;
    return table ? HF_NAME_LINK : HF_NAME_HFILE;
}

static bool is_family_folder(HfVolume *volume, const char *folder) {
    g_autofree char *region = hf_path_parent(folder), *info = g_build_filename(region, ".regioninfo", NULL);
    HfStat stat;
    return g_regex_match_simple("/[0-9a-f]{32}$", region, G_REGEX_RAW, 0) ||
           volume->stat(volume, info, &stat, NULL);
}

/* HBase's own names are long. A short one, such as `add` or `2024`, counts only in a family's folder. */
bool hf_path_is_store_file(HfVolume *volume, const char *path) {
    g_autofree char *name = g_path_get_basename(path), *folder = hf_path_parent(path);
    if (name[0] == '.' || g_regex_match_simple("/(recovered\\.edits|\\.tmp)$", folder, G_REGEX_RAW, 0))
        return false;
    return g_str_has_suffix(name, ".hfile") ||
           (hf_store_file_name_kind(name) != HF_NAME_OTHER &&
            (g_regex_match_simple("[0-9a-f]{16}", name, G_REGEX_RAW, 0) || is_family_folder(volume, folder)));
}

bool hf_store_file_name_points_to(const char *name, const char *region) {
    g_autoptr(GMatchInfo) match = NULL;
    if (!match_name(name, &match))
        return false;
    g_autofree char *parent = fetch(match, PARENT_GROUP), *linked = fetch(match, REGION_GROUP);
    return !g_strcmp0(parent, region) || !g_strcmp0(linked, region);
}
