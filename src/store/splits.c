#include "store/splits.h"

#include "file/index_walk.h"
#include "store/file_store.h"

enum {
    COARSEST = 16, /* a root index will do if a range takes this many of its entries */
    FINEST = 256,  /* a file needs no more samples than this for a range */
};

/* So many bytes of one file begin at this row. */
typedef struct {
    GBytes *row;
    uint64_t size;
} Sample;

typedef struct {
    HfOrder order;
    HfRange range;
    uint64_t range_size, total;
    GArray *samples;
} Survey;

static void clear_sample(void *sample) {
    g_bytes_unref(((Sample *)sample)->row);
}

static void add_bytes(Survey *survey, unsigned first_sample, HfSlice row, uint64_t size) {
    GArray *samples = survey->samples;
    survey->total += size;
    if (samples->len > first_sample &&
        g_array_index(samples, Sample, samples->len - 1).size < survey->range_size / FINEST)
        g_array_index(samples, Sample, samples->len - 1).size += size;
    else
        g_array_append_vals(samples, &(Sample){hf_slice_to_bytes(row), size}, 1);
}

static bool sample_entries(Survey *survey, HfIndexWalk *walk, HfRange range, uint64_t entry_size,
                           GError **error) {
    unsigned first_sample = survey->samples->len;
    if (!hf_index_walk_seek(walk, range.from, error))
        return false;
    for (HfKey key;
         hf_index_walk_key(walk, &key) && !hf_range_is_empty(survey->order, (HfRange){&key, range.until});) {
        const HfKey *start = hf_range_narrow(survey->order, range, (HfRange){&key, NULL}).from;
        add_bytes(survey, first_sample, start->row,
                  entry_size ? entry_size : hf_index_walk_entry(walk)->extent.size);
        if (!hf_index_walk_can_step(walk, HF_FORWARD))
            break;
        if (!hf_index_walk_step(walk, HF_FORWARD, error))
            return false;
    }
    return true;
}

/* The root index was read on opening, so a large table costs no further reads. */
static bool sample_part(const HfStorePart *part, void *data, GError **error) {
    Survey *survey = data;
    g_autoptr(HfPinnedFile) file =
        hf_check(part->error, error) ? hf_file_pin(hf_store_as_file(part->store), error) : NULL;
    if (!file || !hf_file_check_cells(file, error))
        return false;
    if (!file->root.count)
        return true;
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    uint64_t entry_size = file->source->stat.size / file->root.count;
    bool root_will_do = walk.depth > 1 && entry_size < survey->range_size / COARSEST;
    if (root_will_do)
        walk.depth = 1;
    HfRange range = hf_range_narrow(survey->order, part->range, survey->range);
    return hf_range_is_empty(survey->order, range) ||
           sample_entries(survey, &walk, range, root_will_do ? entry_size : 0, error);
}

static bool add_part_size(const HfStorePart *part, void *survey, GError **error) {
    ((Survey *)survey)->total += hf_store_part_size(part);
    return hf_check(part->error, error);
}

static bool visit(HfStore *store, HfPartVisitor *visitor, Survey *survey, GError **error) {
    return store->class->visit_parts(store, survey->range, &HF_SELECT_ALL(HF_READ_POINTS), visitor, survey,
                                     error);
}

/* A range may hold only a little of its files. Then the samples were too coarse, and it takes them again. */
static bool take_samples(HfStore *store, Survey *survey, uint64_t count, GError **error) {
    bool ok = visit(store, add_part_size, survey, error),
         is_whole = !survey->range.from && !survey->range.until;
    for (uint64_t size = UINT64_MAX; ok && survey->total < size / 4; size = is_whole ? 0 : size) {
        size = survey->total;
        survey->range_size = size / count;
        survey->total = 0;
        g_array_set_size(survey->samples, 0);
        ok = visit(store, sample_part, survey, error);
    }
    return ok;
}

static int compare_samples(const void *a, const void *b, void *survey) {
    return hf_row_compare(((Survey *)survey)->order, hf_slice_of_bytes(((const Sample *)a)->row),
                          hf_slice_of_bytes(((const Sample *)b)->row));
}

/* Each range aims at an equal share of what is left, so that one large row does not starve those after it. */
static void choose_cuts(Survey *survey, uint64_t count, GPtrArray *cuts) {
    const Sample *samples = (const Sample *)survey->samples->data;
    uint64_t left = survey->total, gathered = 0;
    for (unsigned i = 0; i < survey->samples->len && cuts->len + 1 < count; gathered += samples[i++].size) {
        if (i && gathered + samples[i].size / 2 >= left / (count - cuts->len) &&
            compare_samples(&samples[i - 1], &samples[i], survey) < 0) {
            g_ptr_array_add(cuts, g_bytes_ref(samples[i].row));
            left -= gathered;
            gathered = 0;
        }
    }
}

GPtrArray *hf_store_splits(HfStore *store, HfRange range, uint64_t count, GError **error) {
    g_autoptr(GPtrArray) cuts = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(Sample));
    g_array_set_clear_func(samples, clear_sample);
    /* In an unknown order, any range of rows takes a scan of the whole file. */
    Survey survey = {store->order, range, .samples = samples};
    if (store->order != HF_ORDER_UNKNOWN && !take_samples(store, &survey, count, error))
        return NULL;
    g_array_sort_with_data(samples, compare_samples, &survey);
    choose_cuts(&survey, count, cuts);
    return g_steal_pointer(&cuts);
}
