#include "write/creation.h"

#include "base/text.h"
#include "cursor/merge_cursor.h"
#include "write/bulkload.h"
#include "write/sorter.h"

struct HfCreation {
    HfContext *context;
    char *path;
    const HfWriteOptions *options;
    HfCellLayout layout; /* with room for all cells so far */
    HfSorter *sorter;
    HfWriter *direct; /* NULL once the cells have come out of order, and for a bulk load */
    bool is_direct_final;
    int64_t last_sequence_id;
    GBytes *family;
    HfBulkload *bulkload; /* NULL from when the cells come out of order until they are sorted */
};

static bool start_direct(HfCreation *creation, GError **error) {
    const HfWriteOptions *run = hf_sorter_run_options(creation->sorter);
    creation->direct =
        creation->is_direct_final
            ? hf_writer_new(creation->context, creation->path, creation->options, creation->layout, error)
            : hf_writer_new(creation->context, creation->path, run, run->layout, error);
    return creation->direct != NULL;
}

static bool start_bulkload(HfCreation *creation, GError **error) {
    creation->bulkload =
        hf_bulkload_new(creation->context, creation->path, creation->options, creation->layout, error);
    return creation->bulkload != NULL;
}

HfCreation *hf_creation_new(HfContext *context, const char *path, const HfWriteOptions *options,
                            GError **error) {
    char *located = hf_output_locate(path, options->is_bulkload ? hf_bulkload_check_removal : NULL,
                                     options->replaces, error);
    if (!located)
        return NULL;
    g_autoptr(HfCreation) creation = g_new(HfCreation, 1);
    *creation = (HfCreation){.context = context,
                             .path = located,
                             .options = options,
                             .layout = options->layout,
                             .is_direct_final = !options->is_bulkload};
    creation->sorter = hf_sorter_new(context, creation->path, options);
    return (options->is_bulkload ? start_bulkload : start_direct)(creation, error)
               ? g_steal_pointer(&creation)
               : NULL;
}

void hf_creation_free(HfCreation *creation) {
    g_clear_pointer(&creation->direct, hf_writer_free);
    g_clear_pointer(&creation->bulkload, hf_bulkload_free);
    hf_sorter_free(creation->sorter);
    g_bytes_unref(creation->family);
    g_free(creation->path);
    g_free(creation);
}

static bool check_family(HfCreation *creation, HfSlice family, GError **error) {
    if (!creation->family)
        creation->family = hf_slice_to_bytes(family);
    if (creation->options->is_bulkload || hf_slice_equal(family, hf_slice_of_bytes(creation->family)))
        return true;
    g_autofree char *first = hf_excerpt(hf_slice_of_bytes(creation->family)), *second = hf_excerpt(family);
    return hf_invalid(error,
                      "an HFile holds one family, and %s follows %s; --bulkload writes a file for each",
                      second, first);
}

static bool end_direct(HfCreation *creation, GError **error) {
    creation->is_direct_final = false;
    return hf_sorter_add_run(creation->sorter, g_steal_pointer(&creation->direct), error);
}

static bool make_room(HfCreation *creation, const HfCell *cell, GError **error) {
    HfCellLayout *layout = &creation->layout;
    bool needs_tags = cell->tags.size && !layout->has_tags;
    bool needs_ids = cell->has_sequence_id && !layout->has_sequence_ids && creation->options->major > 1;
    layout->has_tags |= needs_tags;
    layout->has_sequence_ids |= needs_ids;
    if ((needs_tags || needs_ids) && creation->bulkload)
        return hf_bulkload_widen(creation->bulkload, *layout, error);
    if (!(needs_tags || needs_ids) || !creation->is_direct_final)
        return true;
    HfKey last;
    if (hf_writer_last_key(creation->direct, &last))
        return end_direct(creation, error) && start_direct(creation, error);
    g_clear_pointer(&creation->direct, hf_writer_free);
    return start_direct(creation, error);
}

static bool is_in_order(const HfCreation *creation, const HfCell *cell) {
    const HfWriteOptions *options = creation->options;
    HfCell last; /* only its key and its sequence id are compared */
    last.sequence_id = creation->last_sequence_id;
    bool has_last = creation->bulkload ? hf_bulkload_last_key(creation->bulkload, &last.key)
                                       : creation->direct && hf_writer_last_key(creation->direct, &last.key);
    return options->order == HF_ORDER_UNKNOWN || !has_last ||
           hf_cell_compare(options->order, !options->is_copy, &last, cell) <= 0;
}

static bool begin_sorting(HfCreation *creation, GError **error) {
    g_autoptr(HfBulkload) so_far = g_steal_pointer(&creation->bulkload);
    return so_far ? hf_bulkload_take_back(so_far, hf_sorter_add, creation->sorter, error)
                  : end_direct(creation, error);
}

bool hf_creation_add(void *data, const HfCell *cell, GError **error) {
    HfCreation *creation = data;
    /* The caller's value may be far away in memory, and can be on its way while the key is checked. */
    __builtin_prefetch(cell->value.data);
    if (!hf_write_options_admit(creation->options, cell, error) ||
        !check_family(creation, cell->key.family, error) || !make_room(creation, cell, error))
        return false;
    if (!is_in_order(creation, cell) && !begin_sorting(creation, error))
        return false;
    creation->last_sequence_id = cell->sequence_id;
    if (creation->bulkload)
        return hf_bulkload_add(creation->bulkload, cell, error);
    return creation->direct ? hf_writer_add(creation->direct, cell, error)
                            : hf_sorter_add(creation->sorter, cell, error);
}

bool hf_creation_finish(HfCreation *creation, GError **error) {
    if (creation->is_direct_final)
        return hf_writer_finish(creation->direct, error);
    if (creation->direct && !end_direct(creation, error))
        return false;
    if (creation->options->is_bulkload)
        return creation->bulkload ||
               (start_bulkload(creation, error) &&
                hf_sorter_drain(creation->sorter, hf_bulkload_add, creation->bulkload, error));
    creation->is_direct_final = true;
    return start_direct(creation, error) &&
           hf_sorter_drain(creation->sorter, hf_writer_sink, creation->direct, error) &&
           hf_writer_finish(creation->direct, error);
}

bool hf_creation_commit(HfCreation *creation, GError **error) {
    return creation->bulkload
               ? hf_bulkload_commit(creation->bulkload, error)
               : hf_output_commit(creation->direct->output, creation->options->replaces, error);
}
