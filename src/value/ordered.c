#include "value/ordered.h"

#include "base/reader.h"
#include "value/bits.h"
#include "value/decimal.h"

#include <math.h>

/* In ascending order. Descending order inverts every byte, these too. */
enum {
    NULL_VALUE = 0x05,
    MINUS_INFINITY = 0x07,
    LARGE_NEGATIVE = 0x08,
    ZERO = 0x15,
    SMALL_POSITIVE = 0x16,
    MEDIUM_POSITIVE = 0x17,
    LARGE_POSITIVE = 0x22,
    PLUS_INFINITY = 0x23,
    NOT_A_NUMBER = 0x26,
    INT8 = 0x29,
    INT64 = 0x2C,
    FLOAT32 = 0x30,
    FLOAT64 = 0x31,
    TEXT = 0x34,
    SEVEN_BIT_BLOB = 0x37,
    PLAIN_BLOB = 0x38,
};

/* A reader whose bytes may be inverted. */
typedef struct {
    HfReader in;
    uint8_t mask;
} Source;

static uint8_t next(Source *source) {
    uint8_t byte = hf_read_u8(&source->in);
    return source->in.failed ? 0 : byte ^ source->mask;
}

static uint64_t next_bits(Source *source, size_t width) {
    uint64_t bits = 0;
    while (width--)
        bits = bits << 8 | next(source);
    return bits;
}

static Source source_of(HfSlice bytes) {
    return (Source){hf_reader(bytes), bytes.size && bytes.data[0] >= 0x80 ? 0xFF : 0};
}

/* SQLite 4's variable-length integer. HBase writes -1 for a fraction that it has rounded up to 1. */
static int64_t next_exponent(Source *source) {
    int64_t first = next(source);
    if (first <= 240)
        return first;
    if (first <= 248)
        return 240 + 256 * (first - 241) + next(source);
    uint64_t rest = next_bits(source, (size_t)first - 247);
    return CLAMP((int64_t)rest, INT32_MIN, INT32_MAX) + (first == 249 ? 2288 : 0);
}

/* A number is 0.PAIRS times 100 to a power, which is returned. A negative one mirrors the positive. */
static int64_t next_number(Source *source, uint8_t head, HfBuffer *pairs) {
    if (head < ZERO) {
        head = (uint8_t)(2 * ZERO - head);
        source->mask ^= 0xFF;
    }
    int64_t exponent = head - MEDIUM_POSITIVE;
    if (head == LARGE_POSITIVE) {
        exponent = next_exponent(source);
    } else if (head == SMALL_POSITIVE) {
        source->mask ^= 0xFF;
        exponent = -next_exponent(source);
        source->mask ^= 0xFF;
    }
    for (uint8_t byte = 1; byte & 1;) {
        byte = next(source);
        hf_put_u8(pairs, byte >> 1);
    }
    return exponent;
}

static void next_seven_bit_blob(Source *source, HfBuffer *out) {
    unsigned held = 0, held_bits = 0;
    for (uint8_t byte = 0x80; byte >= 0x80;) {
        byte = next(source);
        held = (held << 7 | (byte & 0x7F)) & 0x7FFF;
        if ((held_bits += 7) >= 8)
            hf_put_u8(out, (uint8_t)(held >> (held_bits -= 8)));
    }
}

static void next_terminated(Source *source, HfBuffer *out) {
    for (uint8_t byte; (byte = next(source));)
        hf_put_u8(out, byte);
}

static size_t fixed_width(uint8_t head) {
    if (head >= INT8 && head <= INT64)
        return (size_t)1 << (head - INT8);
    return head == FLOAT32 ? 4 : head == FLOAT64 ? 8 : 0;
}

static bool is_number(uint8_t head) {
    return head >= LARGE_NEGATIVE && head <= LARGE_POSITIVE && head != ZERO;
}

/* Reads what follows the head: bits are returned, as is a number's exponent, and all else goes to `out`. */
static uint64_t next_body(Source *source, uint8_t head, HfBuffer *out) {
    if (is_number(head))
        return (uint64_t)next_number(source, head, out);
    if (head == TEXT || (head == PLAIN_BLOB && source->mask))
        next_terminated(source, out);
    else if (head == PLAIN_BLOB)
        hf_put(out, hf_read_bytes(&source->in, source->in.rest.size));
    else if (head == SEVEN_BIT_BLOB)
        next_seven_bit_blob(source, out);
    else if (!fixed_width(head) && head != NULL_VALUE && head != MINUS_INFINITY && head != ZERO &&
             head != PLUS_INFINITY && head != NOT_A_NUMBER)
        hf_reader_fail(&source->in);
    return next_bits(source, fixed_width(head));
}

size_t hf_ordered_size(HfSlice bytes) {
    Source source = source_of(bytes);
    g_auto(HfBuffer) body = {0};
    next_body(&source, next(&source), &body);
    return source.in.failed ? SIZE_MAX : bytes.size - source.in.rest.size;
}

static bool add_fixed(HfValues *values, uint8_t head, uint64_t bits) {
    size_t width = fixed_width(head);
    uint64_t top = hf_top_bit(width);
    if (head <= INT64)
        return hf_add_integer(values, HF_INTEGER, hf_extend_sign(bits ^ top, width));
    return hf_add_ieee754(values, head == FLOAT32 ? HF_FLOAT : HF_DOUBLE, bits & top ? bits ^ top : ~bits);
}

bool hf_add_ordered(HfValues *values, HfSlice bytes) {
    Source source = source_of(bytes);
    uint8_t head = next(&source);
    values->scratch.size = 0;
    uint64_t number = next_body(&source, head, &values->scratch);
    HfSlice body = hf_buffer_slice(&values->scratch);
    if (fixed_width(head))
        return add_fixed(values, head, number);
    if (is_number(head))
        return hf_add_centimal(values, body, (int64_t)number - 1, head < ZERO);
    if (head == ZERO)
        return hf_add_decimal(values, (HfDecimal){0});
    if (head >= TEXT)
        return hf_add_bytes(values, head == TEXT ? HF_TEXT : HF_BINARY, body);
    if (head == NULL_VALUE)
        return hf_add_null(values);
    return hf_add_real(values, HF_DOUBLE, head == NOT_A_NUMBER ? NAN : head < ZERO ? -INFINITY : INFINITY);
}
