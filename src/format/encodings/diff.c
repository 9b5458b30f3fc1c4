/* DIFF: a flag byte says which sizes repeat, and a timestamp is stored in as few bytes as it, or its
 * difference from the one before, needs. */
#include "format/encodings/delta.h"

enum {
    SAME_KEY_SIZE = 1 << 0,
    SAME_VALUE_SIZE = 1 << 1,
    SAME_TYPE = 1 << 2,
    TIME_IS_DIFFERENCE = 1 << 3,
    TIME_WIDTH_SHIFT = 4, /* three bits: the width less one */
    TIME_IS_NEGATIVE = 1 << 7,
};

static void start_block(HfDecoder *decoder) {
    hf_delta_start(decoder);
    HfReader peek = decoder->in;
    decoder->family = hf_read_bytes(&decoder->in, 1U + hf_read_u8(&peek));
}

static uint64_t read_timestamp(HfReader *in, uint8_t flags, uint64_t previous) {
    uint64_t number = 0;
    hf_read_into(in, &number, (flags >> TIME_WIDTH_SHIFT & 7U) + 1);
    number = flags & TIME_IS_NEGATIVE ? -GUINT64_FROM_LE(number) : GUINT64_FROM_LE(number);
    return flags & TIME_IS_DIFFERENCE ? previous - number : number;
}

static bool next_cell(HfDecoder *decoder) {
    HfReader *in = &decoder->in;
    if (!in->rest.size)
        return false;
    const HfCell *previous = &decoder->cell;
    uint8_t flags = hf_read_u8(in);
    uint64_t key_size = flags & SAME_KEY_SIZE ? decoder->key.size : hf_read_varint(in);
    uint64_t value_size = flags & SAME_VALUE_SIZE ? previous->value.size : hf_read_varint(in);
    uint8_t *suffix = hf_delta_read_column(decoder, key_size, hf_read_varint(in));
    if (!suffix)
        return hf_reader_fail(in);
    uint64_t timestamp = read_timestamp(in, flags, (uint64_t)previous->key.timestamp);
    timestamp = GUINT64_TO_BE(timestamp);
    memcpy(suffix, &timestamp, sizeof timestamp);
    suffix[sizeof timestamp] = flags & SAME_TYPE ? previous->key.type : hf_read_u8(in);
    decoder->cell.value = hf_read_bytes(in, value_size);
    hf_delta_read_extras(decoder);
    return true;
}

typedef struct {
    uint64_t magnitude;
    unsigned width, flags;
} StoredTime;

static StoredTime store_time(uint64_t number, unsigned flags) {
    bool negative = number >> 63;
    StoredTime stored = {negative ? -number : number, 1, flags | (negative ? TIME_IS_NEGATIVE : 0)};
    while (stored.width < sizeof number && stored.magnitude >> 8 * stored.width)
        stored.width++;
    stored.flags |= (stored.width - 1) << TIME_WIDTH_SHIFT;
    return stored;
}

static unsigned compare_with_previous(const HfEncoder *encoder, const HfCell *cell, StoredTime *time) {
    HfReader previous = hf_delta_suffix(&encoder->previous_key);
    StoredTime difference =
        store_time(hf_read_u64(&previous) - (uint64_t)cell->key.timestamp, TIME_IS_DIFFERENCE);
    if (difference.width < time->width)
        *time = difference;
    return (encoder->key.size == encoder->previous_key.size ? SAME_KEY_SIZE : 0) |
           (cell->value.size == encoder->previous_value_size ? SAME_VALUE_SIZE : 0) |
           (cell->key.type == hf_read_u8(&previous) ? SAME_TYPE : 0);
}

static void put_cell(HfEncoder *encoder, const HfCell *cell) {
    HfBuffer *out = &encoder->content;
    StoredTime time = store_time((uint64_t)cell->key.timestamp, 0);
    unsigned flags = 0;
    if (encoder->previous_key.size) {
        flags = compare_with_previous(encoder, cell, &time);
    } else {
        hf_delta_put_start(encoder);
        hf_put_u8(out, (uint8_t)cell->key.family.size);
        hf_put(out, cell->key.family);
    }
    hf_put_u8(out, (uint8_t)(flags | time.flags));
    if (!(flags & SAME_KEY_SIZE))
        hf_put_varint(out, encoder->key.size);
    if (!(flags & SAME_VALUE_SIZE))
        hf_put_varint(out, cell->value.size);
    hf_delta_put_column(encoder, &cell->key);
    uint64_t little_endian = GUINT64_TO_LE(time.magnitude);
    hf_put(out, hf_slice(&little_endian, MIN(time.width, sizeof little_endian)));
    if (!(flags & SAME_TYPE))
        hf_put_u8(out, cell->key.type);
    hf_put(out, cell->value);
    hf_delta_put_extras(encoder, cell);
}

const HfEncoding hf_encoding_diff = {
    .name = "diff",
    .id = 3,
    .start = start_block,
    .next = next_cell,
    .put = put_cell,
    .finish = hf_delta_finish,
};
