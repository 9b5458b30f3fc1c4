#include "store/weight.h"

#include "file/index_walk.h"
#include "store/file_store.h"

enum {
    USUAL_MOB_VALUE_SIZE = 100 << 10,  /* HBase's default threshold */
    LARGEST_MOB_VALUE_SIZE = 10 << 20, /* HBase's default limit for a cell */
};

typedef struct {
    HfWeight weight;
    HfRange range;
    double limit;
    double files, file_bytes; /* seen so far */
} Scales;

/* The part of the file's bytes that lies in the blocks of `range`. A damaged index makes that all of it. */
static double share_of(HfFile *file, HfRange range) {
    if (hf_range_is_empty(file->order, range))
        return 0;
    if ((!range.from && !range.until) || file->root_error || !file->root.count)
        return 1;
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    if (!hf_index_walk_seek(&walk, range.from, NULL))
        return 1;
    HfExtent first = hf_index_walk_entry(&walk)->extent;
    if (!hf_index_walk_seek_before(&walk, range.until, NULL))
        return 1;
    HfExtent last = hf_index_walk_entry(&walk)->extent;
    double size = (double)last.offset + (double)last.size - (double)first.offset;
    return CLAMP(size / (double)MAX(file->trailer.load_on_open_offset, 1), 0, 1);
}

static void add_file(Scales *scales, const HfStorePart *part, HfFile *file) {
    double share = share_of(file, hf_range_narrow(file->order, scales->range, part->range)),
           blocks = share * (double)MAX(file->trailer.total_uncompressed_bytes, file->source->stat.size),
           cells = share * (double)file->trailer.entry_count,
           key_size = (double)hf_file_info_number(file->info, HF_INFO_AVERAGE_KEY, 0) + 1,
           mob_cells = part->has_mob_values ? cells : 0;
    scales->weight.work += blocks + mob_cells * USUAL_MOB_VALUE_SIZE;
    scales->weight.cells += cells;
    scales->weight.cell_bytes += blocks + cells * MAX(key_size, 0) + mob_cells * LARGEST_MOB_VALUE_SIZE;
    scales->file_bytes += (double)file->source->stat.size;
}

/* Ends the visit by failing, once the limit is passed. */
static bool add_part(const HfStorePart *part, void *data, GError **error) {
    Scales *scales = data;
    scales->files++;
    scales->weight.work += HF_FIRST_READ_SIZE;
    g_autoptr(HfPinnedFile) file = part->store ? hf_file_pin(hf_store_as_file(part->store), error) : NULL;
    if (file)
        add_file(scales, part, file);
    else if (part->store)
        return false;
    return scales->weight.work <= scales->limit || hf_fail(error, HF_ERROR_CANCELLED, "enough is known");
}

HfWeight hf_store_weigh(HfStore *store, HfRange range, const HfSelection *selection, double limit) {
    Scales scales = {.range = range, .limit = limit};
    if (store->class->visit_parts(store, range, selection, add_part, &scales, NULL))
        return scales.weight;
    double by_count = (double)store->file_count / MAX(scales.files, 1),
           by_size = (double)store->stat.size / MAX(scales.file_bytes, 1),
           factor = MAX(MAX(by_count, by_size), 1);
    return (HfWeight){MAX(scales.weight.work * factor, 2 * limit), MAX(scales.weight.cells, 1) * factor,
                      MAX(scales.weight.cell_bytes, 1) * factor};
}
