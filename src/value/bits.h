/* Integers of any width up to eight bytes. */
#pragma once

#include "base/buffer.h"
#include "base/reader.h"

/* Appends the low `width` bytes of `bits`, highest first. */
static inline void hf_put_bits(HfBuffer *out, uint64_t bits, size_t width) {
    while (width--)
        hf_put_u8(out, (uint8_t)(bits >> 8 * width));
}

/* The inverse, for up to eight bytes. */
static inline uint64_t hf_bits_of(HfSlice bytes) {
    HfReader in = hf_reader(bytes);
    return hf_read_uint(&in, bytes.size);
}

/* The low `width` bytes of `bits`, as a number with a sign. */
static inline int64_t hf_extend_sign(uint64_t bits, size_t width) {
    return (int64_t)(bits << (64 - 8 * width)) >> (64 - 8 * width);
}

static inline uint64_t hf_top_bit(size_t width) {
    return UINT64_C(1) << (8 * width - 1);
}
