#include "store/store.h"

bool hf_selection_has_family(const HfSelection *selection, const char *family) {
    for (const GSList *link = selection->columns; link; link = link->next) {
        HfSlice column = hf_slice_of_bytes(link->data);
        if (hf_slice_is(hf_slice_head(column, hf_slice_find(column, ':')), family))
            return true;
    }
    return !selection->columns;
}

/* Under NEW_VERSION_BEHAVIOR a later Put can push an earlier one out for good. */
bool hf_selection_has_times(const HfSelection *selection, int64_t oldest, HfFamilyRules rules) {
    return oldest <= selection->newest &&
           (oldest <= selection->newest_shown || rules.has_new_version_behavior);
}

uint64_t hf_store_part_size(const HfStorePart *part) {
    return part->store ? part->store->stat.size / (part->is_half ? 2 : 1) : 0;
}

static bool add_size(const HfStorePart *part, void *size, G_GNUC_UNUSED GError **error) {
    *(uint64_t *)size += hf_store_part_size(part);
    return true;
}

bool hf_store_size(HfStore *store, uint64_t *size, GError **error) {
    *size = 0;
    return hf_store_visit_all(store, add_size, size, error);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void add_name(void *name, G_GNUC_UNUSED void *value, void *names) {
    g_ptr_array_add(names, g_strdup(name));
}

GPtrArray *hf_store_families(HfStore *store, GError **error) {
    g_autoptr(GHashTable) found = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (!store->class->list_families(store, found, error))
        return NULL;
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_hash_table_foreach(found, add_name, names);
    g_ptr_array_sort(names, compare_names);
    return names;
}
