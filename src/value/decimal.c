#include "value/decimal.h"

#include "base/reader.h"

#include <openssl/bn.h>

static HfSlice skip_leading_zeros(HfSlice digits) {
    while (digits.size && digits.data[0] == '0')
        digits = hf_slice_skip(digits, 1);
    return digits;
}

HfDecimal hf_decimal_trim(HfDecimal decimal) {
    decimal.digits = skip_leading_zeros(decimal.digits);
    for (; decimal.digits.size && decimal.digits.data[decimal.digits.size - 1] == '0'; decimal.scale--)
        decimal.digits.size--;
    return decimal.digits.size ? decimal : (HfDecimal){0};
}

bool hf_add_decimal(HfValues *values, HfDecimal decimal) {
    HfSlice digits = skip_leading_zeros(decimal.digits);
    if (decimal.scale > HF_MAX_DECIMAL_DIGITS ||
        (int64_t)digits.size - MIN(decimal.scale, 0) > HF_MAX_DECIMAL_DIGITS ||
        !hf_add_bytes(values, HF_DECIMAL, digits))
        return false;
    HfValue *value = hf_value_at(values, hf_values_count(values) - 1);
    value->scale = (int32_t)decimal.scale;
    value->is_negative = decimal.is_negative && digits.size;
    return true;
}

/* `magnitude` is one short if `is_negative`, as the inverse of a two's complement is. */
static void put_digits(HfBuffer *out, HfSlice magnitude, bool is_negative) {
    BIGNUM *number = BN_bin2bn(magnitude.data, (int)magnitude.size, NULL);
    char *text = number && BN_add_word(number, is_negative) ? BN_bn2dec(number) : NULL;
    if (!text)
        g_error("out of memory");
    hf_put_text(out, text);
    OPENSSL_free(text);
    BN_free(number);
}

bool hf_add_binary_decimal(HfValues *values, HfSlice unscaled, int64_t scale) {
    if (!unscaled.size || unscaled.size > HF_MAX_DECIMAL_DIGITS / 2)
        return false;
    bool is_negative = unscaled.data[0] >= 0x80;
    g_auto(HfBuffer) magnitude = {0};
    for (size_t i = 0; i < unscaled.size; i++)
        hf_put_u8(&magnitude, is_negative ? (uint8_t)~unscaled.data[i] : unscaled.data[i]);
    values->scratch.size = 0;
    put_digits(&values->scratch, hf_buffer_slice(&magnitude), is_negative);
    return hf_add_decimal(values, (HfDecimal){hf_buffer_slice(&values->scratch), scale, is_negative});
}

bool hf_add_centimal(HfValues *values, HfSlice pairs, int64_t exponent, bool is_negative) {
    uint8_t digits[HF_MAX_DECIMAL_DIGITS];
    if (!pairs.size || pairs.size > sizeof digits / 2 || ABS(exponent) > HF_MAX_DECIMAL_DIGITS)
        return false;
    for (size_t i = 0; i < pairs.size; i++) {
        if (pairs.data[i] > 99)
            return false;
        digits[2 * i] = (uint8_t)('0' + pairs.data[i] / 10);
        digits[2 * i + 1] = (uint8_t)('0' + pairs.data[i] % 10);
    }
    HfDecimal decimal = {hf_slice(digits, 2 * pairs.size), 2 * ((int64_t)pairs.size - 1 - exponent),
                         is_negative};
    return hf_add_decimal(values, hf_decimal_trim(decimal));
}

int64_t hf_put_centimal(HfBuffer *pairs, HfDecimal decimal) {
    decimal = hf_decimal_trim(decimal);
    int64_t size = (int64_t)decimal.digits.size, whole_digits = size - decimal.scale;
    int64_t padding = whole_digits % 2 != 0;
    for (int64_t i = -padding; i < size; i += 2) {
        int high = i < 0 ? 0 : decimal.digits.data[i] - '0';
        int low = i + 1 < size ? decimal.digits.data[i + 1] - '0' : 0;
        hf_put_u8(pairs, (uint8_t)(10 * high + low));
    }
    return (whole_digits + padding) / 2 - 1;
}

bool hf_decimal_parse(HfSlice text, HfBuffer *room, HfDecimal *decimal) {
    HfReader in = hf_reader(text);
    bool is_negative = hf_read_literal(&in, "-");
    size_t point = hf_slice_find(in.rest, '.');
    HfSlice fraction = hf_slice_skip(in.rest, point + 1);
    hf_buffer_set(room, hf_slice_head(in.rest, point));
    hf_put(room, fraction);
    bool is_number = room->size && strspn(hf_buffer_text(room), "0123456789") == room->size;
    *decimal = (HfDecimal){skip_leading_zeros(hf_buffer_slice(room)), (int64_t)fraction.size, is_negative};
    return is_number;
}

static void put_zero_digits(HfBuffer *out, int64_t count) {
    if (count > 0)
        memset(hf_buffer_extend(out, (size_t)count), '0', (size_t)count);
}

void hf_put_plain_decimal(HfBuffer *out, HfDecimal decimal) {
    int64_t whole_digits = decimal.digits.size ? (int64_t)decimal.digits.size - decimal.scale : 0;
    if (decimal.is_negative)
        hf_put_u8(out, '-');
    hf_put(out, whole_digits > 0 ? hf_slice_head(decimal.digits, (size_t)whole_digits) : hf_slice_of("0"));
    put_zero_digits(out, whole_digits - (int64_t)decimal.digits.size);
    if (decimal.scale <= 0)
        return;
    hf_put_u8(out, '.');
    put_zero_digits(out, decimal.scale - (int64_t)decimal.digits.size);
    hf_put(out, hf_slice_tail(decimal.digits, (size_t)decimal.scale));
}
