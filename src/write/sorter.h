/* Sorts cells in bounded memory. What does not fit goes to runs beside the output, which are HFiles
 * themselves. */
#pragma once

#include "write/writer.h"

typedef struct HfSorter HfSorter;

/* Borrows all three. `path` is the output's, or NULL for runs in the context's scratch space. */
HfSorter *hf_sorter_new(HfContext *context, const char *path, const HfWriteOptions *options);
void hf_sorter_free(HfSorter *sorter);

/* Options for a writer whose file is only to be read back: quick, any families, and encrypted if the output
 * is. */
const HfWriteOptions *hf_sorter_run_options(const HfSorter *sorter);

/* Finishes and takes over a file of cells that precede, in the input, all that are added later. */
bool hf_sorter_add_run(HfSorter *sorter, HfWriter *writer, GError **error);

/* An HfCellSink. */
bool hf_sorter_add(void *sorter, const HfCell *cell, GError **error);

/* Gives all cells to `sink` in order. Equal ones keep the order of the input. */
bool hf_sorter_drain(HfSorter *sorter, HfCellSink *sink, void *data, GError **error);
