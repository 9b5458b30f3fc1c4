#include "hudi/timeline.h"

#include "base/url.h"

/* The instants with which a partition is set up. They belong to no write of the table itself. */
#define SETTING_UP "00000000000000"

void hf_hudi_timeline_clear(HfHudiTimeline *timeline) {
    g_clear_pointer(&timeline->completed, g_hash_table_unref);
    g_clear_pointer(&timeline->pending, g_hash_table_unref);
    g_clear_pointer(&timeline->first, g_free);
}

static GHashTable *text_table_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

/* A name is INSTANT[_COMPLETION].ACTION, and then .requested or .inflight while it is under way. */
static void add_name(HfHudiTimeline *timeline, const char *name) {
    size_t size = strspn(name, G_CSET_DIGITS);
    if (!size || (name[size] != '.' && name[size] != '_'))
        return;
    char *instant = g_strndup(name, size);
    const char *end = name[size] == '_' ? name + size + 1 : name;
    if (!timeline->first || strcmp(instant, timeline->first) < 0) {
        g_free(timeline->first);
        timeline->first = g_strdup(instant);
    }
    if (g_str_has_suffix(name, ".requested") || g_str_has_suffix(name, ".inflight"))
        g_hash_table_insert(timeline->pending, instant, NULL);
    else
        g_hash_table_insert(timeline->completed, instant, g_strndup(end, strspn(end, G_CSET_DIGITS)));
}

static gboolean is_completed(void *instant, G_GNUC_UNUSED void *unused, void *completed) {
    return g_hash_table_contains(completed, instant);
}

/* From table version 8 on, the names are in a folder of their own below .hoodie. */
static bool read_one(HfHudiTimeline *timeline, HfVolume *volume, const char *folder, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autofree char *inner = g_build_filename(folder, "timeline", NULL);
    g_autoptr(GArray) outer_entries = hf_volume_list(volume, folder, &fault);
    bool is_inner = outer_entries && hf_entries_find(outer_entries, "timeline");
    g_autoptr(GArray) entries =
        is_inner ? hf_volume_list(volume, inner, &fault) : g_steal_pointer(&outer_entries);
    if (!entries)
        return hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_check(fault, error);
    *timeline = (HfHudiTimeline){text_table_new(), text_table_new(), NULL};
    for (unsigned i = 0; i < entries->len; i++)
        add_name(timeline, g_array_index(entries, HfEntry, i).name);
    g_hash_table_foreach_remove(timeline->pending, is_completed, timeline->completed);
    return true;
}

static gboolean move_pending(void *instant, G_GNUC_UNUSED void *unused, void *pending) {
    if (!g_str_has_prefix(instant, SETTING_UP))
        g_hash_table_insert(pending, g_strdup(instant), NULL);
    return TRUE;
}

bool hf_hudi_timeline_read(HfHudiTimeline *timeline, HfVolume *volume, const char *partition,
                           GError **error) {
    g_autofree char *table = hf_path_parent(partition);
    g_autofree char *own = table ? g_build_filename(table, ".hoodie", NULL) : NULL;
    g_autofree char *above = table ? hf_path_parent(table) : NULL;
    g_auto(HfHudiTimeline) described = {0};
    if (own && !read_one(timeline, volume, own, error))
        return false;
    if (!timeline->first) {
        hf_hudi_timeline_clear(timeline);
        return true;
    }
    if (above && g_str_has_suffix(above, "/.hoodie") && !read_one(&described, volume, above, error))
        return false;
    if (described.pending)
        g_hash_table_foreach_remove(described.pending, move_pending, timeline->pending);
    return true;
}

bool hf_hudi_instant_counts(const HfHudiTimeline *timeline, const char *instant) {
    return !timeline->completed ||
           (!g_hash_table_contains(timeline->pending, instant) &&
            (g_hash_table_contains(timeline->completed, instant) || strcmp(instant, timeline->first) < 0));
}

const char *hf_hudi_completion(const HfHudiTimeline *timeline, const char *instant) {
    const char *completion = timeline->completed ? g_hash_table_lookup(timeline->completed, instant) : NULL;
    return completion ? completion : instant;
}
