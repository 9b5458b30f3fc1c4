/* Reads back the files that a writer has finished, where they turn out to be only a step on the way. */
#pragma once

#include "io/output.h"
#include "store/store.h"

/* The context must know the master key that the file was written with. */
HfStore *hf_open_written(HfContext *context, const HfOutput *output, GError **error);

/* Gives `sink` all the cells of `cursor`. */
bool hf_drain_cursor(HfCursor *cursor, HfCellSink *sink, void *data, GError **error);

/* Gives `sink` all the cells of the file at `path`. */
bool hf_read_back(HfContext *context, const char *path, HfCellSink *sink, void *data, GError **error);
