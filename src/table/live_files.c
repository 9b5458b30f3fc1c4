#include "table/live_files.h"

#include "base/text.h"
#include "store/file_store.h"

/* An open family's share of memory for each file, beside its path: structures, names, and what malloc adds.
 */
enum { STORE_FILE_SIZE = 1600 };

typedef struct {
    const HfRegion *region;
    HfFamily *family;
    GPtrArray *files;
    GHashTable *replaced; /* from a file's name to the file that it was compacted into */
    GHashTable *strays;   /* the set of files with rows outside the region */
} Opening;

static void opening_clear(Opening *opening) {
    g_hash_table_unref(opening->strays);
    g_hash_table_unref(opening->replaced);
    g_ptr_array_unref(opening->files);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Opening, opening_clear)

HfStoreFile *hf_listed_file_new(const HfRegion *region, const HfFamily *family, const HfListedFile *listed) {
    g_autofree char *path = hf_region_path(region), *folder = hf_family_path(region, family),
                    *origin =
                        g_build_filename(folder, listed->is_in_folder ? listed->name : ".filelist", NULL);
    return hf_store_file_new(region->home,
                             &(HfStoreFileEntry){region->name, family->name, listed->name,
                                                 region->home->manifest ? path : origin, listed->is_in_folder,
                                                 listed->has_split ? &listed->split : NULL});
}

static bool is_row_outside(const HfFile *file, HfSlice flat_key, HfRange range) {
    HfKey key;
    return hf_key_parse(file->layout.keys, flat_key, &key) &&
           ((range.from && hf_row_compare(file->order, key.row, range.from->row) < 0) ||
            (range.until && hf_row_compare(file->order, key.row, range.until->row) >= 0));
}

/* As when a file was copied into the wrong region. */
static bool look_for_stray_rows(Opening *opening, HfStoreFile *file, GError **error) {
    if (opening->family->has_been_opened || opening->region->lacks_region_info || !file->has_cells ||
        file->is_reference)
        return true;
    g_autoptr(HfPinnedFile) whole = hf_file_pin(hf_store_as_file(file->whole), error);
    HfRange range = opening->region->range;
    if (whole && (is_row_outside(whole, whole->root.entries[0].key, range) ||
                  is_row_outside(whole, whole->last_key, range)))
        g_hash_table_add(opening->strays, file);
    return whole != NULL;
}

/* A link's or reference's file was compacted in another store, so the names in it are not of this one. */
static void note_replaced_names(Opening *opening, HfStoreFile *file) {
    const GPtrArray *names = file->is_reference || file->is_link ? NULL : file->compacted_names;
    for (unsigned i = 0; names && i < names->len; i++)
        if (!g_str_equal(names->pdata[i], file->name))
            g_hash_table_insert(opening->replaced, names->pdata[i], file);
}

/* Answers must not mix a file that was read before the family was closed with another of the same name. */
static bool check_unchanged(const Opening *opening, const HfListedFile *listed, const HfStoreFile *file,
                            GError **error) {
    return !file->whole || hf_family_recognises(opening->family, listed, file->fingerprint) ||
           hf_fail(error, HF_ERROR_IO, "the file has changed since it was opened") ||
           hf_fail_at(error, file->origin, HF_NO_OFFSET);
}

static bool open_files(Opening *opening, GError **error) {
    HfListedFile listed;
    for (size_t position = 0; hf_family_next_file(opening->family, &position, &listed);) {
        HfStoreFile *file = hf_listed_file_new(opening->region, opening->family, &listed);
        g_ptr_array_add(opening->files, file);
        if (!hf_store_file_try_open(file, error) || !check_unchanged(opening, &listed, file, error) ||
            !look_for_stray_rows(opening, file, error))
            return false;
        note_replaced_names(opening, file);
    }
    return true;
}

static bool remark_if_replaced(const Opening *opening, const char *name, const char *path) {
    const HfStoreFile *successor = g_hash_table_lookup(opening->replaced, name);
    g_autofree char *shown = successor ? hf_escape(hf_slice_of(successor->name)) : NULL;
    if (successor)
        hf_remark(&opening->family->remarks, HF_REMARK_ROUTINE, path, "left out: it was compacted into %s",
                  shown);
    return successor != NULL;
}

static void make_remarks(const Opening *opening) {
    HfFamily *family = opening->family;
    for (unsigned i = 0; i < opening->files->len; i++) {
        const HfStoreFile *file = opening->files->pdata[i];
        if (!remark_if_replaced(opening, file->name, file->origin) &&
            g_hash_table_contains(opening->strays, file)) {
            hf_remark(&family->remarks, HF_REMARK_FAULT, hf_store_as_file(file->whole)->source->path,
                      "the file has rows outside its region, which are left out, as HBase would leave them");
            hf_remark_advise(&family->remarks,
                             "move the file away and bulk-load it, which splits it among the regions");
        }
    }
    for (unsigned i = 0; family->untracked && i < family->untracked->len; i++) {
        const char *path = family->untracked->pdata[i];
        g_autofree char *name = g_path_get_basename(path);
        if (!remark_if_replaced(opening, name, path))
            hf_remark(&family->remarks, HF_REMARK_WARNING, path,
                      "left out, as HBase would leave it: the family's .filelist does not name it");
    }
    family->has_been_opened = true;
}

static uint64_t size_of(const HfStoreFile *file) {
    return file->whole ? file->whole->stat.size : 0;
}

/* HBase's order, which settles a tie between equal cells. It takes the smaller file for the newer, since a
 * large one comes of a compaction. */
static int compare_newest_first(const void *left, const void *right) {
    const HfStoreFile *a = *(HfStoreFile *const *)left, *b = *(HfStoreFile *const *)right;
    int order = HF_COMPARE(b->sequence_id, a->sequence_id);
    if (!order)
        order = HF_COMPARE(size_of(a), size_of(b));
    if (!order)
        order = HF_COMPARE(b->load_time, a->load_time);
    return order ? order : strcmp(b->name, a->name);
}

static GPtrArray *store_files_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)hf_store_free);
}

static void close_family(HfPooled *pooled) {
    g_ptr_array_unref(((HfLiveFiles *)pooled)->files);
    g_free(pooled);
}

static HfLiveFiles *take_live_files(Opening *opening) {
    HfLiveFiles *live = g_new(HfLiveFiles, 1);
    *live = (HfLiveFiles){{.size = sizeof *live, .free = close_family}, store_files_new()};
    for (unsigned i = opening->files->len; i--;) {
        const HfStoreFile *file = opening->files->pdata[i];
        if (g_hash_table_contains(opening->replaced, file->name))
            continue;
        live->pooled.size += STORE_FILE_SIZE + 3 * strlen(file->origin);
        g_ptr_array_add(live->files, g_ptr_array_steal_index_fast(opening->files, i));
    }
    g_ptr_array_sort(live->files, compare_newest_first);
    return live;
}

/* `data` is an Opening with only the region and the family. */
static HfPooled *open_family(void *data, GError **error) {
    g_auto(Opening) opening = {((Opening *)data)->region, ((Opening *)data)->family, store_files_new(),
                               g_hash_table_new(g_str_hash, g_str_equal), g_hash_table_new(NULL, NULL)};
    if (!open_files(&opening, error))
        return NULL;
    if (!opening.family->has_been_opened)
        make_remarks(&opening);
    return &take_live_files(&opening)->pooled;
}

HfLiveFiles *hf_live_files_pin(const HfRegion *region, HfFamily *family, GError **error) {
    return (HfLiveFiles *)hf_pool_pin(region->home->context->pool, &family->slot, open_family,
                                      &(Opening){.region = region, .family = family}, error);
}

bool hf_family_is_selected(const HfRegion *region, const HfFamily *family, const HfSelection *selection) {
    return selection->origin != HF_FROM_LOGS &&
           (!region->home->has_name || hf_selection_has_family(selection, family->name));
}

bool hf_store_file_is_selected(const HfFamily *family, const HfStoreFile *file,
                               const HfSelection *selection) {
    HfFamilyRules rules = family->descriptor ? family->descriptor->rules : HF_NO_FAMILY_RULES;
    return (!file->holds_its_family || hf_selection_has_family(selection, family->name)) &&
           (!file->whole || hf_selection_has_times(selection, hf_store_as_file(file->whole)->oldest, rules));
}
