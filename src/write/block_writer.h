/* Puts blocks into a file. Queued blocks are compressed on other threads, but written in the order in which
 * they were queued, so the file does not depend on the number of threads. */
#pragma once

#include "format/block.h"
#include "io/output.h"

typedef struct HfBlockWriter HfBlockWriter;

/* Tells the queuer where a block went. It may write further blocks, but not queue any. */
typedef bool HfBlockWritten(void *data, HfExtent extent, HfSlice key, GError **error);

/* Borrows both. */
HfBlockWriter *hf_block_writer_new(HfOutput *output, const HfBlockFormat *format, HfWorkers *workers,
                                   unsigned threads);
void hf_block_writer_free(HfBlockWriter *writer);

/* Leaves `content` empty. `written` is called with `key` on this thread, during this or a later call. */
bool hf_block_writer_queue(HfBlockWriter *writer, HfBlockType type, HfBuffer *content, HfSlice key,
                           HfBlockWritten *written, void *data, GError **error);

bool hf_block_writer_drain(HfBlockWriter *writer, GError **error);

/* Writes a block at once, ahead of any that are queued. */
bool hf_block_writer_write(HfBlockWriter *writer, HfBlockType type, HfSlice content, HfExtent *extent,
                           GError **error);

/* Of all blocks so far, with their headers. */
uint64_t hf_block_writer_plain_size(const HfBlockWriter *writer);
