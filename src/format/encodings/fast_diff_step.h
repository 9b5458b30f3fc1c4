/* FAST_DIFF's flags, and the step to a usual cell: one whose key is as long as the last, and whose lengths
 * take a byte each. One test of the room stands for the reader's test of each field. That halves the time to
 * decode small cells. */
#pragma once

#include "format/encodings/delta.h"

enum {
    SHARED_TIME_MASK = 7, /* how many bytes of the timestamp repeat */
    SAME_KEY_SIZE = 1 << 3,
    SAME_VALUE_SIZE = 1 << 4,
    SAME_TYPE = 1 << 5,
    SAME_VALUE = 1 << 6,
    TIMESTAMP_SIZE = 8,
};

/* The position in a flat key of the family's length. */
static inline size_t hf_fast_diff_row_end(const uint8_t *key) {
    return sizeof(uint16_t) + (size_t)(key[0] << 8 | key[1]);
}

/* False, with nothing changed, if the next cell is no usual one. */
static inline bool hf_fast_diff_step(HfDecoder *decoder) {
    enum { LARGEST_HEAD = 3, ONE_BYTE = 0x80 };
    const uint8_t *in = decoder->in.rest.data;
    uint8_t *key = decoder->key.data;
    size_t room = decoder->in.rest.size, key_size = decoder->key.size,
           column_end = key_size - HF_KEY_SUFFIX_SIZE;
    if (key_size < HF_KEY_OVERHEAD || room < LARGEST_HEAD + key_size || !(in[0] & SAME_KEY_SIZE))
        return false;
    unsigned flags = *in++;
    size_t value_size = flags & SAME_VALUE_SIZE ? decoder->cell.value.size : *in++, common = *in++;
    size_t row_end = hf_fast_diff_row_end(key), family_end = row_end + decoder->family.size;
    if ((value_size >= ONE_BYTE && !(flags & SAME_VALUE_SIZE)) || common >= ONE_BYTE ||
        common < sizeof(uint16_t) || common > column_end || family_end > column_end ||
        value_size > room - LARGEST_HEAD - key_size)
        return false;
    if (common < row_end) {
        hf_copy_bytes(key + common, in, row_end - common);
        hf_copy_bytes(key + row_end, decoder->family.data, decoder->family.size);
        in += row_end - common;
        common = family_end;
    }
    hf_copy_bytes(key + common, in, column_end - common);
    in += column_end - common;
    /* The timestamp is stored whole, or else reading it back would wait for the stores of its parts. */
    unsigned shared = flags & SHARED_TIME_MASK;
    uint64_t kept = (uint64_t)decoder->cell.key.timestamp & ~(UINT64_MAX >> 8 * shared),
             timestamp = GUINT64_TO_BE(kept | hf_load_64(in) >> 8 * shared);
    memcpy(key + column_end, &timestamp, sizeof timestamp);
    in += TIMESTAMP_SIZE - shared;
    if (!(flags & SAME_TYPE))
        key[key_size - 1] = *in++;
    if (!(flags & SAME_VALUE))
        decoder->cell.value = hf_slice(in, value_size), in += value_size;
    decoder->in.rest = hf_slice(in, room - (size_t)(in - decoder->in.rest.data));
    hf_delta_read_extras(decoder);
    return true;
}
