/* Builds the block index. Leaves are written among the data blocks as they fill, so only their entries stay
 * in memory. */
#pragma once

#include "format/index.h"
#include "format/trailer.h"
#include "write/block_writer.h"

/* Set the first three members, and the rest to zero. */
typedef struct {
    HfBlockWriter *blocks;
    HfTrailer *trailer;  /* gets what it says of the index and the data blocks */
    uint64_t block_size; /* ignored in version 1, whose index is flat */

    HfIndexBuilder leaf, parents;
    HfBuffer leaf_ends; /* for each leaf, the count of data blocks up to its end */
    uint64_t data_blocks;
} HfIndexWriter;

void hf_index_writer_clear(HfIndexWriter *writer);

/* An HfBlockWritten, for each data block. */
bool hf_index_writer_add(void *writer, HfExtent extent, HfSlice key, GError **error);

/* After the last data block. */
bool hf_index_writer_end_leaves(HfIndexWriter *writer, GError **error);

/* Writes as many levels as it takes for the root to fit in a block, and then the root. Not for version 1. */
bool hf_index_writer_finish(HfIndexWriter *writer, GError **error);
