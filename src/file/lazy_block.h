/* Decompresses a block only as far as its cells are decoded, for a get whose block will not be cached. On
 * average that is half of it, which takes a third off a get from a snappy or LZ4 file. */
#pragma once

#include "file/file.h"

static inline bool hf_block_is_lazy(const HfBlock *block) {
    return block->packed != NULL;
}

/* Afterwards it is a block like any other. */
bool hf_lazy_block_finish(const HfFile *file, HfBlock *block, GError **error);

/* Makes enough of it for hf_decoder_start(): all, if its encoding needs that. */
bool hf_lazy_block_begin(const HfFile *file, HfBlock *block, GError **error);

/* Call it before each step of a decoder. It keeps some bytes ahead of that, and confines it to those that
 * there are. A cell that is larger makes the step fail, and then the caller must finish the block and start
 * again. */
bool hf_lazy_block_feed(const HfFile *file, HfBlock *block, HfDecoder *decoder, GError **error);

enum { HF_LAZY_MARGIN = 2 << 10 };

/* Whether the last feeding still does. */
static inline bool hf_lazy_block_is_fed(const HfBlock *block, const HfDecoder *decoder) {
    return decoder->in.rest.size >= HF_LAZY_MARGIN &&
           decoder->in.rest.data + decoder->in.rest.size == block->steps.out;
}
