/* What PREFIX, DIFF and FAST_DIFF share. Each stores a key as its difference from the one before. */
#pragma once

#include "format/encodings/encoding.h"

/* A block begins with the size that its cells would have unencoded. */
void hf_delta_start(HfDecoder *decoder);
void hf_delta_put_start(HfEncoder *encoder);
void hf_delta_finish(HfEncoder *encoder);

/* Gives decoder->key the size `size`, keeping its first `common` bytes. False if those make no sense. */
bool hf_delta_resize_key(HfDecoder *decoder, uint64_t size, uint64_t common);

/* For DIFF and FAST_DIFF, which store the family once a block: rebuilds a key up to its timestamp, and
 * returns where that goes. NULL if the input is malformed. */
uint8_t *hf_delta_read_column(HfDecoder *decoder, uint64_t size, uint64_t common);

/* The inverse. It first puts `common`, as both encodings do. */
void hf_delta_put_column(HfEncoder *encoder, const HfKey *key);

/* The timestamp and type of a flat key. */
static inline HfReader hf_delta_suffix(const HfBuffer *key) {
    return hf_reader(hf_slice_tail(hf_buffer_slice(key), HF_KEY_SUFFIX_SIZE));
}

/* Reads `size` bytes of tags through the block's dictionary. */
HfSlice hf_tag_dictionary_read(HfDecoder *decoder, uint64_t size);

/* Tags and sequence id follow the value. */
static inline void hf_delta_read_extras(HfDecoder *decoder) {
    if (decoder->layout.has_tags) {
        uint64_t size = hf_read_varint(&decoder->in);
        decoder->cell.tags = decoder->layout.has_tag_dictionary ? hf_tag_dictionary_read(decoder, size)
                                                                : hf_read_bytes(&decoder->in, size);
    }
    if (decoder->layout.has_sequence_ids)
        decoder->cell.sequence_id = hf_read_vlong(&decoder->in);
}

void hf_delta_put_extras(HfEncoder *encoder, const HfCell *cell);
