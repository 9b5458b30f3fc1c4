/* Writes one HFile from cells that come in order and that hf_write_options_admit() has passed. */
#pragma once

#include "write/bloom_writer.h"
#include "write/index_writer.h"
#include "write/options.h"

typedef struct {
    HfOutput *output;

    /* Private. */
    const HfWriteOptions *options;
    HfBlockFormat format;
    HfTrailer trailer;
    HfBlockWriter *blocks;
    HfEncoder encoder;
    HfIndexWriter index;
    HfBloomWriter blooms[HF_BLOOM_KINDS];
    HfBuffer separator; /* of the block being filled */
    uint64_t key_bytes, value_bytes, family_markers, max_tags_size;
    int64_t oldest, newest, oldest_put, max_sequence_id;
} HfWriter;

/* The file is not at `path` until the caller commits writer->output; with no `path`, it is in the context's
 * scratch space. Borrows `options`, whose layout is
 * ignored in favour of `layout`. */
HfWriter *hf_writer_new(HfContext *context, const char *path, const HfWriteOptions *options,
                        HfCellLayout layout, GError **error);
void hf_writer_free(HfWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfWriter, hf_writer_free)

/* After a failure of either, the writer can only be freed. */
bool hf_writer_add(HfWriter *writer, const HfCell *cell, GError **error);
bool hf_writer_finish(HfWriter *writer, GError **error);

static inline bool hf_writer_sink(void *writer, const HfCell *cell, GError **error) {
    return hf_writer_add(writer, cell, error);
}

/* False before the first cell. Valid until the next. */
static inline bool hf_writer_last_key(const HfWriter *writer, HfKey *key) {
    return writer->trailer.entry_count &&
           hf_key_parse(writer->encoder.layout.keys, hf_buffer_slice(&writer->encoder.key), key);
}

/* Writes all that follows the last data, leaf and Bloom blocks. */
bool hf_writer_close_file(HfWriter *writer, GError **error);
