#include "arrow/numbers.h"

enum { LIMBS = 8, DIGITS_A_STEP = 9 };

/* The limbs are of 32 bits, lowest first. */
static void multiply_add(uint32_t *limbs, size_t count, uint32_t factor, uint32_t term) {
    uint64_t carry = term;
    for (size_t i = 0; i < count; i++, carry >>= 32) {
        carry += (uint64_t)limbs[i] * factor;
        limbs[i] = (uint32_t)carry;
    }
}

bool hf_put_arrow_decimal(HfBuffer *out, HfDecimal decimal, HfLeaf leaf) {
    uint32_t limbs[LIMBS] = {0};
    size_t count = leaf.width / sizeof *limbs;
    decimal = hf_decimal_trim(decimal);
    int64_t length = decimal.digits.size ? (int64_t)decimal.digits.size + leaf.scale - decimal.scale : 0;
    if (decimal.scale > leaf.scale || length > leaf.precision)
        return false;
    for (size_t i = 0; i < (size_t)length;) {
        uint32_t factor = 1, term = 0;
        for (size_t end = MIN(i + DIGITS_A_STEP, (size_t)length); i < end; i++, factor *= 10)
            term = 10 * term + (i < decimal.digits.size ? decimal.digits.data[i] - '0' : 0);
        multiply_add(limbs, count, factor, term);
    }
    for (size_t i = 0; decimal.is_negative && i < count; i++)
        limbs[i] = ~limbs[i];
    multiply_add(limbs, count, 1, decimal.is_negative);
    for (size_t i = 0; i < count; i++)
        hf_put(out, hf_slice(&limbs[G_BYTE_ORDER == G_LITTLE_ENDIAN ? i : count - 1 - i], sizeof *limbs));
    return true;
}

/* Before 1970 it counts back from the next second, so that the least time does not overflow on the way. */
bool hf_arrow_time(const HfValue *time, unsigned unit_digits, int64_t *units) {
    int64_t per_second = unit_digits == 3 ? 1000 : unit_digits == 6 ? 1000000 : 1000000000;
    int64_t unit = 1000000000 / per_second, borrow = time->integer < 0;
    return time->nanoseconds % unit == 0 &&
           !__builtin_mul_overflow(time->integer + borrow, per_second, units) &&
           !__builtin_add_overflow(*units, time->nanoseconds / unit - borrow * per_second, units);
}
