#include "table/family.h"

#include "base/text.h"

HfFamily *hf_family_new(HfContext *context, const char *name, HfRange range) {
    HfFamily *family = g_new(HfFamily, 1);
    *family = (HfFamily){.name = g_strdup(name),
                         .range = range,
                         .listed = g_ptr_array_new_with_free_func((GDestroyNotify)hf_store_free),
                         .untracked = g_ptr_array_new_with_free_func(g_free),
                         .remarks = {context}};
    return family;
}

void hf_family_free(HfFamily *family) {
    hf_remarks_clear(&family->remarks);
    g_clear_pointer(&family->live, g_ptr_array_unref);
    g_ptr_array_unref(family->untracked);
    g_ptr_array_unref(family->listed);
    g_free(family->name);
    g_free(family);
}

/* Maps each name to the file that replaced it. A link's or reference's file was compacted in another store,
 * so the names in it are not of this one. */
static void add_replaced_names(HfStoreFile *file, GHashTable *replaced) {
    g_autoptr(GPtrArray) names =
        file->is_reference || file->is_link ? NULL : hf_store_file_compacted_names(file);
    for (unsigned i = 0; names && i < names->len; i++)
        if (!g_str_equal(names->pdata[i], file->name))
            g_hash_table_insert(replaced, g_strdup(names->pdata[i]), file);
}

static bool remark_if_replaced(HfFamily *family, GHashTable *replaced, const char *name, const char *path) {
    const HfStoreFile *successor = g_hash_table_lookup(replaced, name);
    g_autofree char *shown = successor ? hf_escape(hf_slice_of(successor->name)) : NULL;
    if (successor)
        hf_remark(&family->remarks, HF_REMARK_ROUTINE, path, "left out: it was compacted into %s", shown);
    return successor != NULL;
}

static void remark_on_untracked(HfFamily *family, GHashTable *replaced) {
    for (unsigned i = 0; i < family->untracked->len; i++) {
        const char *path = family->untracked->pdata[i];
        g_autofree char *name = g_path_get_basename(path);
        if (!remark_if_replaced(family, replaced, name, path))
            hf_remark(&family->remarks, HF_REMARK_WARNING, path,
                      "left out, as HBase would leave it: the family's .filelist does not name it");
    }
}

static bool is_row_outside(const HfFile *file, HfSlice flat_key, HfRange range) {
    HfKey key;
    HfOrder order = file->store.order;
    return hf_key_parse(file->layout.keys, flat_key, &key) &&
           ((range.from && hf_row_compare(order, key.row, range.from->row) < 0) ||
            (range.until && hf_row_compare(order, key.row, range.until->row) >= 0));
}

/* As when a file was copied into the wrong region. */
static void remark_on_stray_rows(HfFamily *family, const HfStoreFile *entry) {
    const HfFile *file = entry->file;
    if (file && file->root.count && !entry->is_reference &&
        (is_row_outside(file, file->root.entries[0].key, family->range) ||
         is_row_outside(file, file->last_key, family->range)))
        hf_remark(&family->remarks, HF_REMARK_FAULT, file->source->path,
                  "the file has rows outside its region, which are left out, as HBase would leave them");
}

static uint64_t size_of(const HfStoreFile *file) {
    return file->file ? file->file->source->stat.size : 0;
}

static int64_t load_time_of(const HfStoreFile *file) {
    return hf_file_info_number(file->file ? file->file->info : NULL, HF_INFO_BULKLOAD_TIME, INT64_MAX);
}

/* HBase's order, which settles a tie between equal cells. It takes the smaller file for the newer, since a
 * large one comes of a compaction. */
static int compare_newest_first(const void *left, const void *right) {
    const HfStoreFile *a = *(HfStoreFile *const *)left, *b = *(HfStoreFile *const *)right;
    int order = HF_COMPARE(b->sequence_id, a->sequence_id);
    if (!order)
        order = HF_COMPARE(size_of(a), size_of(b));
    if (!order)
        order = HF_COMPARE(load_time_of(b), load_time_of(a));
    return order ? order : strcmp(b->name, a->name);
}

static bool find_live_files(HfFamily *family, GError **error) {
    for (unsigned i = 0; i < family->listed->len; i++)
        if (!hf_store_file_try_open(family->listed->pdata[i], error))
            return false;
    g_autoptr(GHashTable) replaced = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_ptr_array_foreach(family->listed, (GFunc)add_replaced_names, replaced);
    family->live = g_ptr_array_new();
    for (unsigned i = 0; i < family->listed->len; i++) {
        HfStoreFile *file = family->listed->pdata[i];
        if (remark_if_replaced(family, replaced, file->name, file->origin))
            continue;
        g_ptr_array_add(family->live, file);
        remark_on_stray_rows(family, file);
    }
    remark_on_untracked(family, replaced);
    g_ptr_array_sort(family->live, compare_newest_first);
    return true;
}

const GPtrArray *hf_family_files(HfFamily *family, GError **error) {
    if (!hf_once_begin(&family->once))
        return family->live;
    bool ok = find_live_files(family, error);
    hf_once_end(&family->once, ok);
    return ok ? family->live : NULL;
}
