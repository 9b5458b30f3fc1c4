#include "write/sorter.h"

#include "cursor/merge_cursor.h"
#include "write/read_back.h"
#include "write/word_sort.h"

enum { MERGE_WIDTH = 64, MIN_MEMORY = 16 << 10, RECORDS_AHEAD = 16 };

typedef struct {
    HfOutput *output;
    unsigned generation; /* how many merges made it */
} Run;

/* A cell in memory. Its flat key, value and tags follow it. */
typedef struct {
    int64_t sequence_id;
    uint32_t key_size, value_size, tags_size;
} Record;

struct HfSorter {
    HfContext *context;
    const char *path;
    const HfWriteOptions *options;
    HfWriteOptions run_options;
    GArray *runs; /* in the order of the input */
    HfBuffer records;
    GArray *positions; /* an HfSortItem for each record */
};

static void clear_run(void *run) {
    hf_output_free(((Run *)run)->output);
}

HfSorter *hf_sorter_new(HfContext *context, const char *path, const HfWriteOptions *options) {
    HfSorter *sorter = g_new(HfSorter, 1);
    *sorter = (HfSorter){.context = context,
                         .path = path,
                         .options = options,
                         .runs = g_array_new(FALSE, FALSE, sizeof(Run)),
                         .positions = g_array_new(FALSE, FALSE, sizeof(HfSortItem))};
    g_array_set_clear_func(sorter->runs, clear_run);
    HfWriteOptions *run = &sorter->run_options;
    hf_write_options_init(run);
    run->bloom = HF_BLOOM_NONE;
    run->order = options->order;
    run->layout = (HfCellLayout){.keys = options->layout.keys, .has_tags = true, .has_sequence_ids = true};
    run->master_key = options->master_key;
    run->threads = options->threads;
    return sorter;
}

void hf_sorter_free(HfSorter *sorter) {
    g_array_unref(sorter->runs);
    g_array_unref(sorter->positions);
    hf_buffer_clear(&sorter->records);
    hf_write_options_clear(&sorter->run_options);
    g_free(sorter);
}

const HfWriteOptions *hf_sorter_run_options(const HfSorter *sorter) {
    return &sorter->run_options;
}

static bool merge_runs(HfSorter *sorter, unsigned first, HfCellSink *sink, void *data, GError **error) {
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)hf_store_free);
    g_autoptr(GPtrArray) cursors = hf_cursor_array_new();
    for (unsigned i = first; i < sorter->runs->len; i++) {
        HfStore *file = hf_open_written(sorter->context, g_array_index(sorter->runs, Run, i).output, error);
        if (!file)
            return false;
        g_ptr_array_add(files, file);
        g_ptr_array_add(cursors, hf_store_cursor(file, HF_READ_BULK));
    }
    g_autoptr(HfCursor) merged =
        hf_merge_cursor_new(sorter->options->order, g_steal_pointer(&cursors), !sorter->options->is_copy);
    return hf_drain_cursor(merged, sink, data, error);
}

static bool keep_run(HfSorter *sorter, HfWriter *writer, unsigned generation, GError **error) {
    if (!hf_writer_finish(writer, error) || !hf_output_close(writer->output, error))
        return false;
    Run run = {g_steal_pointer(&writer->output), generation};
    g_array_append_val(sorter->runs, run);
    return true;
}

static HfWriter *start_run(HfSorter *sorter, GError **error) {
    return hf_writer_new(sorter->context, sorter->path, &sorter->run_options, sorter->run_options.layout,
                         error);
}

/* Keeps the last merge narrow, since each of its runs holds a block in memory. */
static bool merge_equal_runs(HfSorter *sorter, GError **error) {
    for (GArray *runs = sorter->runs; runs->len >= MERGE_WIDTH;) {
        unsigned first = runs->len - MERGE_WIDTH, generation = g_array_index(runs, Run, first).generation;
        if (generation != g_array_index(runs, Run, runs->len - 1).generation)
            break;
        g_autoptr(HfWriter) writer = start_run(sorter, error);
        if (!writer || !merge_runs(sorter, first, hf_writer_sink, writer, error))
            return false;
        g_array_set_size(runs, first);
        if (!keep_run(sorter, writer, generation + 1, error))
            return false;
    }
    return true;
}

bool hf_sorter_add_run(HfSorter *sorter, HfWriter *writer, GError **error) {
    g_autoptr(HfWriter) owned = writer;
    return keep_run(sorter, owned, 0, error) && merge_equal_runs(sorter, error);
}

static void read_record(const HfSorter *sorter, size_t position, HfCell *cell) {
    HfReader in = hf_reader_at(hf_buffer_slice(&sorter->records), position);
    Record record = {0};
    hf_read_into(&in, &record, sizeof record);
    hf_key_parse(sorter->options->layout.keys, hf_read_bytes(&in, record.key_size), &cell->key);
    cell->value = hf_read_bytes(&in, record.value_size);
    cell->tags = hf_read_bytes(&in, record.tags_size);
    cell->sequence_id = record.sequence_id;
}

static int compare_records(const void *left, const void *right, void *data) {
    const HfSorter *sorter = data;
    HfCell a, b;
    read_record(sorter, ((const HfSortItem *)left)->position, &a);
    read_record(sorter, ((const HfSortItem *)right)->position, &b);
    return hf_cell_compare(sorter->options->order, !sorter->options->is_copy, &a, &b);
}

static HfSlice row_at(const HfSorter *sorter, const HfSortItem *item) {
    HfCell cell;
    read_record(sorter, item->position, &cell);
    return cell.key.row;
}

/* What all rows begin with tells none from another. In a catalog's order, no bytes do by themselves. */
static void sort_memory(HfSorter *sorter, HfSortItem *items, size_t count) {
    HfSlice shared = count ? row_at(sorter, items) : HF_EMPTY;
    for (size_t i = 1; i < count && shared.size; i++)
        shared.size = hf_slice_common_prefix(shared, row_at(sorter, &items[i]));
    for (size_t i = 0; i < count && sorter->options->order == HF_ORDER_BYTES; i++)
        items[i].word = hf_sort_word(row_at(sorter, &items[i]), shared.size);
    hf_sort_by_words(items, count, compare_records, sorter);
}

static bool drain_memory(HfSorter *sorter, HfCellSink *sink, void *data, GError **error) {
    HfSortItem *items = (HfSortItem *)sorter->positions->data;
    size_t count = sorter->positions->len;
    sort_memory(sorter, items, count);
    for (size_t i = 0; i < count; i++) {
        HfCell cell = {0};
        const uint8_t *later = sorter->records.data + items[MIN(i + RECORDS_AHEAD, count - 1)].position;
        __builtin_prefetch(later);
        __builtin_prefetch(later + 2 * sizeof(Record));
        read_record(sorter, items[i].position, &cell);
        if (!sink(data, &cell, error))
            return false;
    }
    g_array_set_size(sorter->positions, 0);
    sorter->records.size = 0;
    return true;
}

static bool spill(HfSorter *sorter, GError **error) {
    g_autoptr(HfWriter) writer = start_run(sorter, error);
    return writer && drain_memory(sorter, hf_writer_sink, writer, error) &&
           hf_sorter_add_run(sorter, g_steal_pointer(&writer), error);
}

bool hf_sorter_add(void *data, const HfCell *cell, GError **error) {
    HfSorter *sorter = data;
    HfBuffer *records = &sorter->records;
    size_t position = records->size;
    g_array_append_vals(sorter->positions, &(HfSortItem){.position = position}, 1);
    hf_buffer_extend(records, sizeof(Record));
    hf_put_flat_key(records, sorter->options->layout.keys, &cell->key);
    Record record = {cell->sequence_id, (uint32_t)(records->size - position - sizeof record),
                     (uint32_t)cell->value.size, (uint32_t)cell->tags.size};
    memcpy(records->data + position, &record, sizeof record);
    hf_put(records, cell->value);
    hf_put(records, cell->tags);
    /* Sorting takes a second array of positions. */
    uint64_t used = records->size + 2 * sizeof(HfSortItem) * sorter->positions->len;
    return (used < MAX(sorter->options->memory, MIN_MEMORY) && sorter->positions->len < INT32_MAX / 16) ||
           spill(sorter, error);
}

bool hf_sorter_drain(HfSorter *sorter, HfCellSink *sink, void *data, GError **error) {
    if (!sorter->runs->len)
        return drain_memory(sorter, sink, data, error);
    if (sorter->positions->len && !spill(sorter, error))
        return false;
    hf_buffer_clear(&sorter->records);
    return merge_runs(sorter, 0, sink, data, error);
}
