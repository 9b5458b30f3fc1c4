#include "format/encodings/delta.h"

#include "base/limits.h"

enum { ID_SIZE = 2, ROW_LENGTH_SIZE = 2 };

void hf_delta_start(HfDecoder *decoder) {
    hf_read_u32(&decoder->in);
}

void hf_delta_put_start(HfEncoder *encoder) {
    hf_put_u32(&encoder->content, 0);
}

void hf_delta_finish(HfEncoder *encoder) {
    hf_buffer_patch_u32(&encoder->content, ID_SIZE, (uint32_t)encoder->plain_size);
}

bool hf_delta_resize_key(HfDecoder *decoder, uint64_t size, uint64_t common) {
    if (G_UNLIKELY(common > decoder->key.size || common > size || size > HF_MAX_KEY_SIZE)) {
        decoder->has_huge_key = size > HF_MAX_KEY_SIZE;
        return hf_reader_fail(&decoder->in);
    }
    decoder->key.size = common;
    hf_buffer_extend(&decoder->key, size - common);
    decoder->flat_key = hf_buffer_slice(&decoder->key);
    return true;
}

uint8_t *hf_delta_read_column(HfDecoder *decoder, uint64_t size, uint64_t common) {
    HfReader *in = &decoder->in;
    if (size < HF_KEY_OVERHEAD || !hf_delta_resize_key(decoder, size, common))
        return NULL;
    uint8_t *key = decoder->key.data;
    size_t done = common, end = size - HF_KEY_SUFFIX_SIZE;
    for (; done < ROW_LENGTH_SIZE; done++)
        key[done] = hf_read_u8(in);
    size_t row_end = ROW_LENGTH_SIZE + (size_t)(key[0] << 8 | key[1]);
    if (common < row_end) {
        if (row_end + decoder->family.size > end)
            return NULL;
        hf_read_into(in, key + done, row_end - done);
        memcpy(key + row_end, decoder->family.data, decoder->family.size);
        done = row_end + decoder->family.size;
    }
    if (done > end)
        return NULL;
    hf_read_into(in, key + done, end - done);
    return key + end;
}

static HfSlice without_suffix(const HfBuffer *key) {
    return hf_slice(key->data, key->size - MIN(key->size, HF_KEY_SUFFIX_SIZE));
}

void hf_delta_put_column(HfEncoder *encoder, const HfKey *key) {
    HfSlice column = without_suffix(&encoder->key);
    size_t common = hf_slice_common_prefix(column, without_suffix(&encoder->previous_key));
    size_t row_end = ROW_LENGTH_SIZE + key->row.size;
    hf_put_varint(&encoder->content, common);
    if (common < row_end) {
        hf_put(&encoder->content, hf_slice_skip(hf_slice_head(column, row_end), common));
        hf_put(&encoder->content, key->qualifier);
    } else {
        hf_put(&encoder->content, hf_slice_skip(column, common));
    }
}

void hf_delta_put_extras(HfEncoder *encoder, const HfCell *cell) {
    if (encoder->layout.has_tags) {
        hf_put_varint(&encoder->content, cell->tags.size);
        hf_put(&encoder->content, cell->tags);
    }
    if (encoder->layout.has_sequence_ids)
        hf_put_vlong(&encoder->content, cell->sequence_id);
}
