/* Exact decimals of any size. */
#pragma once

#include "value/value.h"

/* A decimal while it is being put together or taken apart. */
typedef struct {
    HfSlice digits; /* ASCII */
    int64_t scale;
    bool is_negative;
} HfDecimal;

/* Without the zeros that end its fraction. */
HfDecimal hf_decimal_trim(HfDecimal decimal);

/* These fail for one that would have over HF_MAX_DECIMAL_DIGITS when written out. */
bool hf_add_decimal(HfValues *values, HfDecimal decimal);

/* `unscaled` is a big-endian integer in two's complement. */
bool hf_add_binary_decimal(HfValues *values, HfSlice unscaled, int64_t scale);

/* Each byte of `pairs` is a digit from 0 to 99, and the first is worth 100 to the power of `exponent`. It is
 * trimmed, since such a form keeps no scale. */
bool hf_add_centimal(HfValues *values, HfSlice pairs, int64_t exponent, bool is_negative);

/* The inverse, for a decimal that is not zero. Returns the exponent. */
int64_t hf_put_centimal(HfBuffer *pairs, HfDecimal decimal);

/* Reads a plain number such as -12.50. The digits go to `room`, with no leading zero. */
bool hf_decimal_parse(HfSlice text, HfBuffer *room, HfDecimal *decimal);

/* With no exponent. */
void hf_put_plain_decimal(HfBuffer *out, HfDecimal decimal);

static inline HfDecimal hf_value_decimal(const HfValues *values, const HfValue *value) {
    return (HfDecimal){hf_value_bytes(values, value), value->scale, value->is_negative};
}
