#include "value/phoenix.h"

#include "value/bytes.h"
#include "value/decimal.h"
#include "value/text.h"

enum {
    ARRAY_CODES = 3000,
    DECIMAL_ZERO = 0x80,
    EXPONENT_BIAS = 65,
    NEGATIVE_DIGIT_BASE = 101,
    NEGATIVE_END = 102,
    MAX_DECIMAL_SIZE = 21,
    MILLISECOND = 1000000,
};

/* The first `width` bytes. An unsigned type has no use for the top bit, and a signed one flips it. */
static bool read_integer(const HfType *type, HfSlice bytes, size_t width, int64_t *integer) {
    uint64_t flip = type->coding->is_unsigned ? 0 : hf_top_bit(width);
    *integer = hf_extend_sign(hf_bits_of(hf_slice_head(bytes, width)) ^ flip, width);
    return flip || *integer >= 0;
}

static bool put_integer(const HfType *type, int64_t integer, size_t width, HfBuffer *out) {
    uint64_t flip = type->coding->is_unsigned ? 0 : hf_top_bit(width);
    hf_put_bits(out, (uint64_t)integer ^ flip, width);
    return flip || integer >= 0;
}

static bool decode_integer(const HfType *type, HfSlice bytes, HfValues *out) {
    int64_t integer = 0;
    return read_integer(type, bytes, bytes.size, &integer) && hf_add_integer(out, HF_INTEGER, integer);
}

static bool encode_integer(const HfType *type, HfSlice text, HfBuffer *out) {
    int64_t integer = 0;
    return hf_text_to_integer(text, type->coding->width, &integer) &&
           put_integer(type, integer, type->coding->width, out);
}

static bool decode_real(const HfType *type, HfSlice bytes, HfValues *out) {
    uint64_t bits = hf_bits_of(bytes), top = hf_top_bit(bytes.size);
    if (!type->coding->is_unsigned)
        bits = (bits - 1) & top ? (bits - 1) ^ top : ~(bits - 1);
    return hf_add_ieee754(out, type->coding->kind, bits) &&
           !(type->coding->is_unsigned && hf_value_at(out, hf_values_count(out) - 1)->real < 0);
}

static bool encode_real(const HfType *type, HfSlice text, HfBuffer *out) {
    uint64_t bits = 0, top = hf_top_bit(type->coding->width);
    bool ok = hf_text_to_ieee754(text, type->coding->width, &bits);
    if (!type->coding->is_unsigned)
        bits = (bits & top ? ~bits : bits ^ top) + 1;
    hf_put_bits(out, bits, type->coding->width);
    return ok;
}

/* Milliseconds, which a TIMESTAMP follows with nanoseconds. Those are within the millisecond, unless there
 * are too many for that: then they are within the second. */
static bool decode_instant(const HfType *type, HfSlice bytes, HfValues *out) {
    int64_t milliseconds = 0;
    HfSlice rest = hf_slice_skip(bytes, sizeof milliseconds);
    if (!read_integer(type, bytes, sizeof milliseconds, &milliseconds) ||
        !hf_add_time(out, HF_INSTANT, milliseconds, 3, rest.size ? 9 : 3))
        return false;
    HfValue *value = hf_value_at(out, hf_values_count(out) - 1);
    uint32_t nanoseconds = (uint32_t)hf_bits_of(rest);
    value->nanoseconds = nanoseconds < MILLISECOND ? value->nanoseconds + nanoseconds : nanoseconds;
    return value->nanoseconds < 1000 * MILLISECOND;
}

static bool encode_instant(const HfType *type, HfSlice text, HfBuffer *out) {
    int64_t milliseconds = 0;
    uint32_t nanoseconds = 0;
    size_t rest = type->coding->width - sizeof milliseconds;
    bool ok = hf_text_to_milliseconds(text, &milliseconds, &nanoseconds) &&
              put_integer(type, milliseconds, sizeof milliseconds, out);
    hf_put_bits(out, nanoseconds, rest);
    return ok && (rest || !nanoseconds);
}

static bool decode_boolean(const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_integer(out, HF_BOOLEAN, (hf_bits_of(bytes) != 0) != type->is_descending);
}

static bool encode_boolean(const HfType *type, HfSlice text, HfBuffer *out) {
    bool truth = false, ok = hf_text_to_boolean(text, &truth);
    hf_put_u8(out, truth != type->is_descending);
    return ok;
}

static bool decode_string(const HfType *type, HfSlice bytes, HfValues *out) {
    if (type->coding->is_padded && bytes.size > type->size)
        return false;
    while (type->coding->is_padded && type->coding->kind == HF_TEXT && bytes.size &&
           bytes.data[bytes.size - 1] == ' ')
        bytes.size--;
    return hf_add_bytes(out, type->coding->kind, bytes);
}

static bool encode_string(const HfType *type, HfSlice text, HfBuffer *out) {
    size_t end = out->size + type->size;
    if (type->coding->kind == HF_TEXT)
        hf_put(out, text);
    else if (!hf_text_to_binary(text, out))
        return false;
    while (type->coding->is_padded && out->size < end)
        hf_put_u8(out, type->coding->kind == HF_TEXT ? ' ' : 0);
    return !type->coding->is_padded || out->size == end;
}

static bool decode_decimal(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    uint8_t head = bytes.data[0];
    if (head == DECIMAL_ZERO && bytes.size == 1)
        return hf_add_decimal(out, (HfDecimal){0});
    bool is_negative = head < 0x80;
    HfSlice stored = hf_slice_skip(bytes, 1);
    stored.size -= is_negative && stored.size && stored.data[stored.size - 1] == NEGATIVE_END;
    out->scratch.size = 0;
    for (size_t i = 0; i < stored.size; i++)
        hf_put_u8(&out->scratch,
                  (uint8_t)(is_negative ? NEGATIVE_DIGIT_BASE - stored.data[i] : stored.data[i] - 1));
    int exponent = ((is_negative ? ~head : head) & 0x7F) - EXPONENT_BIAS;
    return hf_add_centimal(out, hf_buffer_slice(&out->scratch), exponent, is_negative);
}

static bool encode_decimal(const HfType *type, HfSlice text, HfBuffer *out) {
    g_auto(HfBuffer) digits = {0};
    g_auto(HfBuffer) pairs = {0};
    HfDecimal decimal;
    if (!hf_decimal_parse(text, &digits, &decimal))
        return false;
    if (!decimal.digits.size) {
        hf_put_u8(out, DECIMAL_ZERO);
        return true;
    }
    int64_t head = hf_put_centimal(&pairs, decimal) + EXPONENT_BIAS;
    hf_put_u8(out, (uint8_t)(decimal.is_negative ? ~head & 0x7F : head | 0x80));
    for (size_t i = 0; i < pairs.size; i++)
        hf_put_u8(out,
                  (uint8_t)(decimal.is_negative ? NEGATIVE_DIGIT_BASE - pairs.data[i] : pairs.data[i] + 1));
    if (decimal.is_negative && 1 + pairs.size < MAX_DECIMAL_SIZE)
        hf_put_u8(out, NEGATIVE_END);
    return head >= 0 && head < 0x80 && (!type->size || hf_decimal_trim(decimal).scale <= type->scale);
}

#define CODING(text, number, value_kind, bytes, form)                                                        \
    .name = (text), .code = (number), .kind = (value_kind), .width = (bytes), .decode = decode_##form,       \
    .encode = encode_##form

const HfCoding hf_phoenix_codings[] = {
    {CODING("TINYINT", -6, HF_INTEGER, 1, integer)},
    {CODING("SMALLINT", 5, HF_INTEGER, 2, integer)},
    {CODING("INTEGER", 4, HF_INTEGER, 4, integer)},
    {CODING("BIGINT", -5, HF_INTEGER, 8, integer)},
    {CODING("FLOAT", 6, HF_FLOAT, 4, real)},
    {CODING("DOUBLE", 8, HF_DOUBLE, 8, real)},
    {CODING("DATE", 91, HF_INSTANT, 8, instant)},
    {CODING("TIME", 92, HF_INSTANT, 8, instant)},
    {CODING("TIMESTAMP", 93, HF_INSTANT, 12, instant)},
    {CODING("UNSIGNED_TINYINT", 11, HF_INTEGER, 1, integer), .is_unsigned = true},
    {CODING("UNSIGNED_SMALLINT", 13, HF_INTEGER, 2, integer), .is_unsigned = true},
    {CODING("UNSIGNED_INT", 9, HF_INTEGER, 4, integer), .is_unsigned = true},
    {CODING("UNSIGNED_LONG", 10, HF_INTEGER, 8, integer), .is_unsigned = true},
    {CODING("UNSIGNED_FLOAT", 14, HF_FLOAT, 4, real), .is_unsigned = true},
    {CODING("UNSIGNED_DOUBLE", 15, HF_DOUBLE, 8, real), .is_unsigned = true},
    {CODING("UNSIGNED_DATE", 19, HF_INSTANT, 8, instant), .is_unsigned = true},
    {CODING("UNSIGNED_TIME", 18, HF_INSTANT, 8, instant), .is_unsigned = true},
    {CODING("UNSIGNED_TIMESTAMP", 20, HF_INSTANT, 12, instant), .is_unsigned = true},
    {CODING("BOOLEAN", 16, HF_BOOLEAN, 1, boolean)},
    {CODING("DECIMAL", 3, HF_DECIMAL, 0, decimal)},
    {CODING("VARCHAR", 12, HF_TEXT, 0, string)},
    {CODING("CHAR", 1, HF_TEXT, 0, string), .is_padded = true},
    {CODING("VARBINARY", -3, HF_BINARY, 0, string)},
    {CODING("BINARY", -2, HF_BINARY, 0, string), .is_padded = true},
    {0},
};

bool hf_phoenix_type_of_code(int64_t code, HfType *type) {
    for (const HfCoding *coding = hf_phoenix_codings; coding->name; coding++) {
        if (code == coding->code || code == coding->code + ARRAY_CODES) {
            type->coding = coding;
            type->is_array = code != coding->code;
            return true;
        }
    }
    return false;
}
