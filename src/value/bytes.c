#include "value/bytes.h"

#include "base/reader.h"
#include "base/text.h"
#include "value/decimal.h"
#include "value/ordered.h"
#include "value/text.h"

static bool decode_boolean(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_integer(out, HF_BOOLEAN, hf_bits_of(bytes) != 0);
}

static bool encode_boolean(G_GNUC_UNUSED const HfType *type, HfSlice text, HfBuffer *out) {
    bool truth = false, ok = hf_text_to_boolean(text, &truth);
    hf_put_u8(out, truth ? 0xFF : 0);
    return ok;
}

static bool decode_integer(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_integer(out, HF_INTEGER, hf_extend_sign(hf_bits_of(bytes), bytes.size));
}

static bool encode_integer(const HfType *type, HfSlice text, HfBuffer *out) {
    int64_t integer = 0;
    bool ok = hf_text_to_integer(text, type->coding->width, &integer);
    hf_put_bits(out, (uint64_t)integer, type->coding->width);
    return ok;
}

static bool decode_real(const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_ieee754(out, type->coding->kind, hf_bits_of(bytes));
}

static bool encode_real(const HfType *type, HfSlice text, HfBuffer *out) {
    uint64_t bits = 0;
    bool ok = hf_text_to_ieee754(text, type->coding->width, &bits);
    hf_put_bits(out, bits, type->coding->width);
    return ok;
}

static bool decode_decimal(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    HfReader in = hf_reader(bytes);
    int32_t scale = (int32_t)hf_read_u32(&in);
    return hf_add_binary_decimal(out, in.rest, scale);
}

static bool decode_millis(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_time(out, HF_INSTANT, (int64_t)hf_bits_of(bytes), 3, 3);
}

static bool encode_millis(G_GNUC_UNUSED const HfType *type, HfSlice text, HfBuffer *out) {
    int64_t milliseconds = 0;
    uint32_t nanoseconds = 0;
    bool ok = hf_text_to_milliseconds(text, &milliseconds, &nanoseconds);
    hf_put_u64(out, (uint64_t)milliseconds);
    return ok && !nanoseconds;
}

static bool decode_as_is(const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_bytes(out, type->coding->kind, bytes);
}

static bool decode_escaped(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    size_t start = out->bytes.size;
    hf_put_escaped(&out->bytes, bytes);
    return hf_add_built(out, HF_TEXT, start);
}

/* It serves for escaped text too, since paths and flags have had their escapes undone. */
static bool encode_as_is(const HfType *type, HfSlice text, HfBuffer *out) {
    hf_put(out, text);
    return !type->size || text.size == type->size;
}

static bool encode_binary(const HfType *type, HfSlice text, HfBuffer *out) {
    size_t start = out->size;
    return hf_text_to_binary(text, out) && (!type->size || out->size - start == type->size);
}

static bool decode_ordered(G_GNUC_UNUSED const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_ordered_size(bytes) == bytes.size && hf_add_ordered(out, bytes);
}

#define CODING(text, value_kind, bytes, decoder, encoder)                                                    \
    { .name = (text), .kind = (value_kind), .width = (bytes), .decode = (decoder), .encode = (encoder) }

const HfCoding hf_bytes_codings[] = {
    CODING("string", HF_TEXT, 0, decode_as_is, encode_as_is),
    CODING("boolean", HF_BOOLEAN, 1, decode_boolean, encode_boolean),
    CODING("byte", HF_INTEGER, 1, decode_integer, encode_integer),
    CODING("short", HF_INTEGER, 2, decode_integer, encode_integer),
    CODING("int", HF_INTEGER, 4, decode_integer, encode_integer),
    CODING("long", HF_INTEGER, 8, decode_integer, encode_integer),
    CODING("float", HF_FLOAT, 4, decode_real, encode_real),
    CODING("double", HF_DOUBLE, 8, decode_real, encode_real),
    CODING("decimal", HF_DECIMAL, 0, decode_decimal, NULL),
    CODING("binary", HF_BINARY, 0, decode_as_is, encode_binary),
    CODING("millis", HF_INSTANT, 8, decode_millis, encode_millis),
    CODING("ordered", HF_NULL, 0, decode_ordered, NULL),
    CODING(HF_ESCAPED, HF_TEXT, 0, decode_escaped, encode_as_is),
    {0},
};
