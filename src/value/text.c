#include "value/text.h"

#include "base/json.h"
#include "base/parse.h"
#include "value/calendar.h"
#include "value/decimal.h"

#include <float.h>
#include <math.h>

/* The fewest digits that read back as the same number. A point keeps it from passing for an integer. */
static void put_finite(HfBuffer *out, double real, bool is_float) {
    char text[G_ASCII_DTOSTR_BUF_SIZE], format[8];
    bool is_subnormal = fabs(real) < (is_float ? FLT_MIN : DBL_MIN);
    for (int digits = is_subnormal ? 1 : is_float ? FLT_DIG : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        g_snprintf(format, sizeof format, "%%.%dg", digits);
        double read = g_ascii_strtod(g_ascii_formatd(text, sizeof text, format, real), NULL);
        if (is_float ? (float)read == (float)real : read == real)
            break;
    }
    hf_put_text(out, text);
    if (!strpbrk(text, ".e"))
        hf_put_text(out, ".0");
}

static void put_real(HfBuffer *out, const HfValue *value) {
    if (isfinite(value->real))
        put_finite(out, value->real, value->kind == HF_FLOAT);
    else
        hf_put_text(out, isnan(value->real) ? "NaN" : value->real > 0 ? "Infinity" : "-Infinity");
}

static size_t put_nested(HfBuffer *out, const HfValues *values, size_t number) {
    const HfValue *nest = hf_value_at(values, number++);
    bool is_object = nest->kind == HF_OBJECT;
    hf_put_u8(out, is_object ? '{' : '[');
    for (uint32_t i = 0; i < nest->count; i++) {
        if (i)
            hf_put_u8(out, ',');
        if (is_object) {
            number = hf_put_value_json(out, values, number);
            hf_put_u8(out, ':');
        }
        number = hf_put_value_json(out, values, number);
    }
    hf_put_u8(out, is_object ? '}' : ']');
    return number;
}

size_t hf_put_value_text(HfBuffer *out, const HfValues *values, size_t number) {
    const HfValue *value = hf_value_at(values, number);
    switch ((HfValueKind)value->kind) {
    case HF_NULL:
        break;
    case HF_BOOLEAN:
        hf_put_text(out, value->integer ? "true" : "false");
        break;
    case HF_INTEGER:
        hf_put_decimal(out, value->integer);
        break;
    case HF_FLOAT:
    case HF_DOUBLE:
        put_real(out, value);
        break;
    case HF_DECIMAL:
        hf_put_plain_decimal(out, hf_value_decimal(values, value));
        break;
    case HF_TEXT:
        hf_put(out, hf_value_bytes(values, value));
        break;
    case HF_BINARY:
        hf_put_base64(out, hf_value_bytes(values, value));
        break;
    case HF_DATE:
    case HF_TIME:
    case HF_INSTANT:
    case HF_LOCAL_INSTANT:
        hf_put_time(out, value);
        break;
    case HF_LIST:
    case HF_OBJECT:
        return put_nested(out, values, number);
    }
    return number + 1;
}

static bool is_json_string(const HfValue *value) {
    if (value->kind == HF_FLOAT || value->kind == HF_DOUBLE)
        return !isfinite(value->real);
    return value->kind >= HF_DECIMAL && value->kind < HF_LIST;
}

size_t hf_put_value_json(HfBuffer *out, const HfValues *values, size_t number) {
    const HfValue *value = hf_value_at(values, number);
    if (value->kind == HF_NULL) {
        hf_put_text(out, "null");
    } else if (value->kind == HF_TEXT) {
        hf_put_json_text(out, hf_value_bytes(values, value));
    } else if (is_json_string(value)) {
        hf_put_u8(out, '"');
        hf_put_value_text(out, values, number);
        hf_put_u8(out, '"');
    } else {
        return hf_put_value_text(out, values, number);
    }
    return number + 1;
}

bool hf_text_to_boolean(HfSlice text, bool *truth) {
    *truth = hf_slice_is(text, "true");
    return *truth || hf_slice_is(text, "false");
}

bool hf_text_to_integer(HfSlice text, size_t width, int64_t *integer) {
    int64_t most = INT64_MAX >> (64 - 8 * width);
    return hf_parse_integer(text, integer) && *integer <= most && *integer >= -most - 1;
}

bool hf_text_to_ieee754(HfSlice text, size_t width, uint64_t *bits) {
    g_auto(HfBuffer) copy = {0};
    char *end = NULL;
    hf_put(&copy, text);
    double wide = g_ascii_strtod(hf_buffer_text(&copy), &end);
    float narrow = (float)wide;
    uint32_t narrow_bits = 0;
    memcpy(&narrow_bits, &narrow, sizeof narrow);
    memcpy(bits, &wide, sizeof wide);
    if (width == sizeof narrow)
        *bits = narrow_bits;
    bool overflows =
        (width == sizeof narrow ? isinf(narrow) : isinf(wide)) && !strstr((char *)copy.data, "Inf");
    return text.size && end == (char *)copy.data + copy.size && !overflows;
}

bool hf_text_to_milliseconds(HfSlice text, int64_t *milliseconds, uint32_t *nanoseconds) {
    int64_t seconds = 0;
    bool ok = hf_instant_parse(text, &seconds, nanoseconds) &&
              !__builtin_mul_overflow(seconds, 1000, milliseconds) &&
              !__builtin_add_overflow(*milliseconds, *nanoseconds / 1000000, milliseconds);
    *nanoseconds %= 1000000;
    return ok;
}

/* GLib passes over what is not base64, so the bytes must spell the text again. */
bool hf_text_to_binary(HfSlice base64, HfBuffer *out) {
    int state = 0;
    unsigned saved = 0;
    uint8_t *room = hf_buffer_reserve(out, base64.size + 3);
    size_t size =
        base64.size ? g_base64_decode_step((const char *)base64.data, base64.size, room, &state, &saved) : 0;
    g_auto(HfBuffer) again = {0};
    if (size)
        hf_put_base64(&again, hf_slice(room, size));
    out->size += size;
    return hf_slice_equal(hf_buffer_slice(&again), base64);
}
