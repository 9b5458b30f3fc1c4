#include "write/scratch_file.h"

#include "cursor/cell_batch.h"
#include "cursor/merge_cursor.h"
#include "write/read_back.h"
#include "write/sorter.h"

/* For a sort that finds another under way. */
enum { LEAST_MEMORY = 2 << 20 };

struct HfScratchFile {
    HfContext *context;
    HfWriteOptions options;
    HfSorter *sorter; /* NULL until the first cell */
    HfWriter *writer;
    HfBuffer held; /* a batch of the one cell that may yet be replaced */
};

HfScratchFile *hf_scratch_file_new(HfContext *context, HfOrder order) {
    HfScratchFile *file = g_new0(HfScratchFile, 1);
    file->context = context;
    hf_write_options_init(&file->options);
    file->options.order = order;
    file->options.layout = (HfCellLayout){.has_tags = true, .has_sequence_ids = true};
    file->options.threads = 1;
    return file;
}

void hf_scratch_file_free(HfScratchFile *file) {
    if (file->sorter)
        hf_budget_return(&file->context->budget, HF_FOR_SORTING, file->options.memory);
    g_clear_pointer(&file->sorter, hf_sorter_free);
    g_clear_pointer(&file->writer, hf_writer_free);
    hf_write_options_clear(&file->options);
    hf_buffer_clear(&file->held);
    g_free(file);
}

static void start_sorting(HfScratchFile *file) {
    HfBudget *budget = &file->context->budget;
    file->options.memory = hf_budget_allowance(budget, HF_FOR_SORTING);
    if (!hf_budget_try_take(budget, HF_FOR_SORTING, file->options.memory)) {
        file->options.memory = LEAST_MEMORY;
        hf_budget_take(budget, HF_FOR_SORTING, LEAST_MEMORY);
    }
    file->sorter = hf_sorter_new(file->context, NULL, &file->options);
}

bool hf_scratch_file_add(HfScratchFile *file, const HfCell *cell, GError **error) {
    if (!file->sorter)
        start_sorting(file);
    return hf_sorter_add(file->sorter, cell, error);
}

/* Writes the cell that is held, unless `next` replaces it. That is NULL at the end. */
static bool write_held(HfScratchFile *file, const HfCell *next, GError **error) {
    HfCell held;
    if (!file->held.size)
        return true;
    hf_batch_read(&file->held, 0, &held);
    file->held.size = 0;
    return (next && hf_cell_compare(file->options.order, true, &held, next) == 0) ||
           hf_writer_add(file->writer, &held, error);
}

static bool take_sorted(void *data, const HfCell *cell, GError **error) {
    HfScratchFile *file = data;
    if (!write_held(file, cell, error))
        return false;
    hf_batch_add(&file->held, cell);
    return true;
}

bool hf_scratch_file_finish(HfScratchFile *file, HfStore **store, uint64_t *cell_count, GError **error) {
    if (!file->sorter)
        return true;
    file->writer = hf_writer_new(file->context, NULL, &file->options, file->options.layout, error);
    if (!file->writer || !hf_sorter_drain(file->sorter, take_sorted, file, error) ||
        !write_held(file, NULL, error) || !hf_writer_finish(file->writer, error))
        return false;
    *cell_count = file->writer->trailer.entry_count;
    *store = hf_open_written(file->context, file->writer->output, error);
    return *store != NULL;
}
