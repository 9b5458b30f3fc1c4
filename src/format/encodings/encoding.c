#include "format/encodings/encoding.h"

#include "base/limits.h"

static const HfEncoding *const encodings[] = {
    &hf_encoding_none,      &hf_encoding_prefix,      &hf_encoding_diff,
    &hf_encoding_fast_diff, &hf_encoding_prefix_tree, &hf_encoding_row_index,
};

const HfEncoding *hf_encoding_by_name(HfSlice name) {
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++)
        if (name.size == strlen(encodings[i]->name) &&
            !g_ascii_strncasecmp(encodings[i]->name, (const char *)name.data, name.size))
            return encodings[i];
    return NULL;
}

static const HfEncoding *encoding_by_id(uint16_t id) {
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++)
        if (encodings[i]->id == id)
            return encodings[i];
    return NULL;
}

bool hf_encoding_runs_forward(HfCellLayout layout, bool is_encoded, HfSlice start) {
    HfReader in = hf_reader(start);
    const HfEncoding *encoding = is_encoded ? encoding_by_id(hf_read_u16(&in)) : &hf_encoding_none;
    return layout.keys != HF_KEYS_HUDI && encoding != &hf_encoding_row_index &&
           encoding != &hf_encoding_prefix_tree;
}

bool hf_decoder_start(HfDecoder *decoder, HfCellLayout layout, bool is_encoded, HfSlice content,
                      GError **error) {
    decoder->in = hf_reader(content);
    uint16_t id = is_encoded ? hf_read_u16(&decoder->in) : hf_encoding_none.id;
    decoder->encoding = encoding_by_id(id);
    if (!decoder->encoding)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "the block has encoding %u, which is none that HBase has released", id);
    decoder->layout = layout;
    decoder->has_huge_key = false;
    decoder->content = decoder->in.rest;
    decoder->cell = (HfCell){.has_sequence_id = layout.has_sequence_ids};
    decoder->flat_key = decoder->family = HF_EMPTY;
    decoder->key.size = decoder->state.size = 0;
    decoder->encoding->start(decoder);
    return hf_decoder_check(decoder, error);
}

bool hf_decoder_check(const HfDecoder *decoder, GError **error) {
    if (decoder->in.failed && decoder->has_huge_key)
        return hf_damaged(error, "the block holds a key over the key size limit of %d bytes",
                          HF_MAX_KEY_SIZE);
    return !decoder->in.failed ||
           hf_damaged(error, "the block holds a malformed cell (encoding %s)", decoder->encoding->name);
}

void hf_decoder_clear(HfDecoder *decoder) {
    hf_buffer_clear(&decoder->key);
    hf_buffer_clear(&decoder->tags);
    hf_buffer_clear(&decoder->state);
}

static size_t vlong_size(int64_t value) {
    return value >= -112 && value <= 127
               ? 1
               : 9 - (size_t)__builtin_clzll((uint64_t)(value < 0 ? ~value : value)) / 8;
}

static size_t plain_size(HfCellLayout layout, size_t key_size, const HfCell *cell) {
    return 2 * sizeof(uint32_t) + key_size + cell->value.size +
           (layout.has_tags ? sizeof(uint16_t) + cell->tags.size : 0) +
           (layout.has_sequence_ids ? vlong_size(cell->sequence_id) : 0);
}

void hf_encoder_add(HfEncoder *encoder, const HfCell *cell) {
    HfBuffer spare = encoder->previous_key;
    encoder->previous_key = encoder->key;
    encoder->key = spare;
    encoder->key.size = 0;
    if (!encoder->content.size) {
        encoder->previous_key.size = encoder->state.size = 0;
        if (encoder->encoding != &hf_encoding_none)
            hf_put_u16(&encoder->content, encoder->encoding->id);
    }
    hf_put_flat_key(&encoder->key, encoder->layout.keys, &cell->key);
    encoder->encoding->put(encoder, cell);
    encoder->previous_value_size = cell->value.size;
    encoder->plain_size += plain_size(encoder->layout, encoder->key.size, cell);
}

void hf_encoder_finish(HfEncoder *encoder) {
    if (encoder->encoding->finish)
        encoder->encoding->finish(encoder);
    encoder->plain_size = 0;
}

void hf_encoder_clear(HfEncoder *encoder) {
    hf_buffer_clear(&encoder->content);
    hf_buffer_clear(&encoder->key);
    hf_buffer_clear(&encoder->previous_key);
    hf_buffer_clear(&encoder->state);
}
