/* The types of HBase's Bytes class, and the few that go with them. */
#pragma once

#include "value/type.h"

extern const HfCoding hf_bytes_codings[];

/* Any bytes, as text in the \xNN notation. */
#define HF_ESCAPED "escaped"

/* Appends the low `width` bytes of `bits`, highest first. */
void hf_put_bits(HfBuffer *out, uint64_t bits, size_t width);

/* The inverse, for up to eight bytes. */
uint64_t hf_bits_of(HfSlice bytes);

/* The low `width` bytes of `bits`, as a number with a sign. */
static inline int64_t hf_extend_sign(uint64_t bits, size_t width) {
    return (int64_t)(bits << (64 - 8 * width)) >> (64 - 8 * width);
}

static inline uint64_t hf_top_bit(size_t width) {
    return UINT64_C(1) << (8 * width - 1);
}
