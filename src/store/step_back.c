#include "store/step_back.h"

#include "file/index_walk.h"
#include "store/file_store.h"

typedef struct {
    HfOrder order;
    HfRange last_row;
    uint64_t size, part_count;
    HfBuffer *first_row;
} Search;

static bool count_part(G_GNUC_UNUSED const HfStorePart *part, void *search, G_GNUC_UNUSED GError **error) {
    ((Search *)search)->part_count++;
    return true;
}

static void begin_no_earlier(Search *search, HfSlice row) {
    if (hf_row_compare(search->order, row, search->last_row.from->row) <= 0 &&
        (!search->first_row->size ||
         hf_row_compare(search->order, row, hf_buffer_slice(search->first_row)) > 0))
        hf_buffer_set(search->first_row, row);
}

/* Each file may give an equal share. One whose blocks run out before that sets no bound. */
static bool step_back_in_file(Search *search, HfFile *file, GError **error) {
    double ratio = (double)file->trailer.total_uncompressed_bytes / (double)file->source->stat.size,
           left = (double)search->size / (double)search->part_count / MAX(ratio, 1);
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    bool ok = hf_index_walk_seek_before(&walk, search->last_row.until, error);
    for (; ok && hf_index_walk_can_step(&walk, HF_BACKWARD);
         ok = hf_index_walk_step(&walk, HF_BACKWARD, error)) {
        HfKey separator;
        left -= (double)hf_index_walk_entry(&walk)->extent.size;
        if (left <= 0 && hf_index_walk_key(&walk, &separator)) {
            begin_no_earlier(search, separator.row);
            break;
        }
    }
    return ok;
}

static bool step_back_in_part(const HfStorePart *part, void *data, GError **error) {
    Search *search = data;
    if (hf_range_is_empty(search->order, hf_range_narrow(search->order, part->range, search->last_row)))
        return true;
    if (part->range.from)
        begin_no_earlier(search, part->range.from->row);
    g_autoptr(HfPinnedFile) file =
        hf_check(part->error, error) ? hf_file_pin(hf_store_as_file(part->store), error) : NULL;
    return file && hf_file_check_cells(file, error) &&
           (!file->root.count || step_back_in_file(search, file, error));
}

bool hf_store_step_back(HfStore *store, const HfSelection *selection, HfSlice last_row, uint64_t size,
                        HfBuffer *first_row, GError **error) {
    HfBounds bounds;
    Search search = {store->order, hf_row_range(&bounds, last_row), size, 0, first_row};
    first_row->size = 0;
    return store->class->visit_parts(store, search.last_row, selection, count_part, &search, error) &&
           store->class->visit_parts(store, search.last_row, selection, step_back_in_part, &search, error);
}
