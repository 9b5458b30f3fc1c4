/* Typed values, one after another. A list or an object is followed by what is in it, so that any nesting
 * takes no allocation of its own. */
#pragma once

#include "base/buffer.h"
#include "base/limits.h"

typedef enum {
    HF_NULL,
    HF_BOOLEAN,
    HF_INTEGER,
    HF_FLOAT,
    HF_DOUBLE,
    HF_DECIMAL,
    HF_TEXT, /* UTF-8 */
    HF_BINARY,
    HF_DATE,          /* days since 1970 */
    HF_TIME,          /* seconds since midnight */
    HF_INSTANT,       /* seconds since 1970, in UTC */
    HF_LOCAL_INSTANT, /* the same, in no zone */
    HF_LIST,
    HF_OBJECT, /* a name as HF_TEXT before each value */
} HfValueKind;

typedef struct {
    uint8_t kind;
    uint8_t fraction_digits; /* with which a time is written */
    bool is_negative;        /* a decimal */
    uint8_t branch;          /* of the Avro union that it is in */
    union {
        uint32_t nanoseconds;
        int32_t scale;  /* a decimal is its digits divided by ten to this power */
        uint32_t count; /* of a list's values, or an object's */
    };
    union {
        int64_t integer;
        double real;
        struct {
            uint32_t start, size; /* text, binary, or a decimal's digits */
        };
    };
} HfValue;

/* Start one as {0}. */
typedef struct {
    HfBuffer items, bytes;
    HfBuffer scratch; /* for a decoder's own use */
} HfValues;

void hf_values_clear(HfValues *values);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfValues, hf_values_clear)

static inline size_t hf_values_count(const HfValues *values) {
    return values->items.size / sizeof(HfValue);
}

/* Valid until the next is added. */
static inline HfValue *hf_value_at(const HfValues *values, size_t number) {
    return (HfValue *)values->items.data + number;
}

static inline HfSlice hf_value_bytes(const HfValues *values, const HfValue *value) {
    return value->size ? hf_slice(values->bytes.data + value->start, value->size) : HF_EMPTY;
}

static inline void hf_values_reset(HfValues *values) {
    values->items.size = values->bytes.size = 0;
}

static inline bool hf_values_are_too_large(const HfValues *values) {
    return values->items.size + values->bytes.size > HF_MAX_RECORD_SIZE;
}

/* The functions that add a value say whether it is sound and within HF_MAX_RECORD_SIZE. */

static inline bool hf_add_value(HfValues *values, HfValue value) {
    hf_put(&values->items, hf_slice(&value, sizeof value));
    return !hf_values_are_too_large(values);
}

static inline bool hf_add_null(HfValues *values) {
    return hf_add_value(values, (HfValue){.kind = HF_NULL});
}

static inline bool hf_add_integer(HfValues *values, HfValueKind kind, int64_t integer) {
    return hf_add_value(values, (HfValue){.kind = kind, .integer = integer});
}

static inline bool hf_add_real(HfValues *values, HfValueKind kind, double real) {
    return hf_add_value(values, (HfValue){.kind = kind, .real = real});
}

/* An HF_FLOAT from the low 32 bits, or an HF_DOUBLE. */
bool hf_add_ieee754(HfValues *values, HfValueKind kind, uint64_t bits);

/* `units` are of ten to the power of -`unit_digits` seconds. */
bool hf_add_time(HfValues *values, HfValueKind kind, int64_t units, unsigned unit_digits,
                 unsigned fraction_digits);

bool hf_add_bytes(HfValues *values, HfValueKind kind, HfSlice bytes);

/* Takes as its content whatever was put into values->bytes from `start` on. */
bool hf_add_built(HfValues *values, HfValueKind kind, size_t start);
