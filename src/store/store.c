#include "file/file.h"

uint64_t hf_store_part_size(const HfStorePart *part) {
    return part->file ? part->file->source->stat.size / (part->is_half ? 2 : 1) : 0;
}

static bool add_size(const HfStorePart *part, void *size, G_GNUC_UNUSED GError **error) {
    *(uint64_t *)size += hf_store_part_size(part);
    return true;
}

bool hf_store_size(HfStore *store, uint64_t *size, GError **error) {
    *size = 0;
    return store->class->visit_parts(store, HF_WHOLE_RANGE, add_size, size, error);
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
