#include "value/value.h"

#include "base/text.h"

void hf_values_clear(HfValues *values) {
    hf_buffer_clear(&values->items);
    hf_buffer_clear(&values->bytes);
    hf_buffer_clear(&values->scratch);
}

bool hf_add_ieee754(HfValues *values, HfValueKind kind, uint64_t bits) {
    union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double real;
    } wide = {bits};
    return hf_add_real(values, kind, kind == HF_FLOAT ? narrow.real : wide.real);
}

bool hf_add_time(HfValues *values, HfValueKind kind, int64_t units, unsigned unit_digits,
                 unsigned fraction_digits) {
    int64_t per_second = 1;
    while (unit_digits--)
        per_second *= 10;
    int64_t rest = units % per_second, borrow = rest < 0;
    uint32_t nanoseconds = (uint32_t)((rest + borrow * per_second) * (1000000000 / per_second));
    return hf_add_value(values, (HfValue){.kind = kind,
                                          .fraction_digits = (uint8_t)fraction_digits,
                                          .nanoseconds = nanoseconds,
                                          .integer = units / per_second - borrow});
}

bool hf_add_built(HfValues *values, HfValueKind kind, size_t start) {
    HfSlice bytes = hf_slice_skip(hf_buffer_slice(&values->bytes), start);
    return hf_add_value(values,
                        (HfValue){.kind = kind, .start = (uint32_t)start, .size = (uint32_t)bytes.size}) &&
           (kind != HF_TEXT || hf_plain_run(bytes, 0) == bytes.size || hf_is_utf8(bytes));
}

bool hf_add_bytes(HfValues *values, HfValueKind kind, HfSlice bytes) {
    size_t start = values->bytes.size;
    hf_put(&values->bytes, bytes);
    return hf_add_built(values, kind, start);
}
