/* FAST_DIFF: as DIFF, but a timestamp shares its leading bytes with the one before, a repeated value is left
 * out, and the first key is stored whole. */
#include "format/encodings/fast_diff_step.h"

static bool read_first_key(HfDecoder *decoder, uint64_t size, uint64_t common) {
    HfKey key;
    HfSlice flat = hf_read_bytes(&decoder->in, size);
    if (common || !hf_key_parse(HF_KEYS_CELL, flat, &key))
        return false;
    decoder->family =
        hf_slice_head(hf_slice_skip(flat, sizeof(uint16_t) + key.row.size), 1 + key.family.size);
    decoder->flat_key = hf_buffer_set(&decoder->key, flat);
    return true;
}

static bool read_later_key(HfDecoder *decoder, uint8_t flags, uint64_t size, uint64_t common) {
    const HfKey *previous = &decoder->cell.key;
    uint8_t *suffix = hf_delta_read_column(decoder, size, common);
    if (!suffix)
        return false;
    size_t fresh = TIMESTAMP_SIZE - (flags & SHARED_TIME_MASK);
    uint64_t kept = (uint64_t)previous->timestamp & (UINT64_MAX << 8 << 8 * (fresh - 1));
    uint64_t timestamp = kept | hf_read_uint(&decoder->in, fresh);
    timestamp = GUINT64_TO_BE(timestamp);
    memcpy(suffix, &timestamp, sizeof timestamp);
    suffix[TIMESTAMP_SIZE] = flags & SAME_TYPE ? previous->type : hf_read_u8(&decoder->in);
    return true;
}

static bool next_cell(HfDecoder *decoder) {
    HfReader *in = &decoder->in;
    if (!in->rest.size)
        return false;
    if (hf_fast_diff_step(decoder))
        return true;
    uint8_t flags = hf_read_u8(in);
    uint64_t key_size = flags & SAME_KEY_SIZE ? decoder->key.size : hf_read_varint(in);
    uint64_t value_size = flags & SAME_VALUE_SIZE ? decoder->cell.value.size : hf_read_varint(in);
    uint64_t common = hf_read_varint(in);
    if (!(decoder->key.size ? read_later_key(decoder, flags, key_size, common)
                            : read_first_key(decoder, key_size, common)))
        return hf_reader_fail(in);
    if (!(flags & SAME_VALUE))
        decoder->cell.value = hf_read_bytes(in, value_size);
    hf_delta_read_extras(decoder);
    return true;
}

static void put_value(HfEncoder *encoder, HfSlice value) {
    encoder->previous_value_start = encoder->content.size;
    hf_put(&encoder->content, value);
}

static void put_first(HfEncoder *encoder, const HfCell *cell) {
    hf_delta_put_start(encoder);
    hf_put_u8(&encoder->content, 0);
    hf_put_varint(&encoder->content, encoder->key.size);
    hf_put_varint(&encoder->content, cell->value.size);
    hf_put_varint(&encoder->content, 0);
    hf_put(&encoder->content, hf_buffer_slice(&encoder->key));
    put_value(encoder, cell->value);
}

static unsigned compare_with_previous(const HfEncoder *encoder, const HfCell *cell) {
    HfReader previous = hf_delta_suffix(&encoder->previous_key);
    uint64_t changed_bits = hf_read_u64(&previous) ^ (uint64_t)cell->key.timestamp;
    HfSlice previous_value =
        hf_slice(encoder->content.data + encoder->previous_value_start, encoder->previous_value_size);
    return (unsigned)__builtin_clzll(changed_bits | 1) / 8 |
           (encoder->key.size == encoder->previous_key.size ? SAME_KEY_SIZE : 0) |
           (cell->value.size == previous_value.size ? SAME_VALUE_SIZE : 0) |
           (cell->key.type == hf_read_u8(&previous) ? SAME_TYPE : 0) |
           (hf_slice_equal(cell->value, previous_value) ? SAME_VALUE : 0);
}

static void put_later(HfEncoder *encoder, const HfCell *cell) {
    HfBuffer *out = &encoder->content;
    unsigned flags = compare_with_previous(encoder, cell);
    hf_put_u8(out, (uint8_t)flags);
    if (!(flags & SAME_KEY_SIZE))
        hf_put_varint(out, encoder->key.size);
    if (!(flags & SAME_VALUE_SIZE))
        hf_put_varint(out, cell->value.size);
    hf_delta_put_column(encoder, &cell->key);
    HfReader time = hf_delta_suffix(&encoder->key);
    hf_read_bytes(&time, flags & SHARED_TIME_MASK);
    hf_put(out, hf_read_bytes(&time, TIMESTAMP_SIZE - (flags & SHARED_TIME_MASK)));
    if (!(flags & SAME_TYPE))
        hf_put_u8(out, cell->key.type);
    if (!(flags & SAME_VALUE))
        put_value(encoder, cell->value);
}

static void put_cell(HfEncoder *encoder, const HfCell *cell) {
    (encoder->previous_key.size ? put_later : put_first)(encoder, cell);
    hf_delta_put_extras(encoder, cell);
}

const HfEncoding hf_encoding_fast_diff = {
    .name = "fast_diff",
    .id = 4,
    .start = hf_delta_start,
    .next = next_cell,
    .put = put_cell,
    .finish = hf_delta_finish,
};
