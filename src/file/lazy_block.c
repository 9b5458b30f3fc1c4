#include "file/lazy_block.h"

static bool make_ready(const HfFile *file, HfBlock *block, size_t size, GError **error) {
    if (!hf_block_is_lazy(block))
        return true;
    if (!hf_codec_step(file->format.codec, &block->steps, size, error))
        return false;
    if (block->steps.out == block->steps.end)
        g_clear_pointer(&block->packed, g_free);
    return true;
}

bool hf_lazy_block_finish(const HfFile *file, HfBlock *block, GError **error) {
    return make_ready(file, block, SIZE_MAX, error);
}

bool hf_lazy_block_begin(const HfFile *file, HfBlock *block, GError **error) {
    return make_ready(file, block, HF_LAZY_MARGIN, error) &&
           (hf_encoding_runs_forward(file->layout, block->type == HF_BLOCK_ENCODED_DATA, block->content) ||
            hf_lazy_block_finish(file, block, error));
}

bool hf_lazy_block_feed(const HfFile *file, HfBlock *block, HfDecoder *decoder, GError **error) {
    HfSlice *rest = &decoder->in.rest;
    if (!rest->data)
        return hf_lazy_block_finish(file, block, error);
    if (!make_ready(file, block, (size_t)(rest->data - block->content.data) + HF_LAZY_MARGIN * 3 / 2, error))
        return false;
    rest->size = (size_t)(block->steps.out - rest->data);
    return true;
}
