/* Compares and copies a few bytes with no call. Most rows, families and qualifiers are that short, and the
 * calls of libc for them took a tenth of a scan of small cells. Nothing outside the bytes is touched. */
#pragma once

#include <glib.h>
#include <stdint.h>
#include <string.h>

enum { HF_SHORT_SIZE = 16 };

static inline uint64_t hf_load_64(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return GUINT64_FROM_BE(word);
}

static inline uint32_t hf_load_32(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return GUINT32_FROM_BE(word);
}

/* One to seven bytes, as a number that sorts as they do among others of that size. Some count twice. */
static inline uint64_t hf_load_few(const uint8_t *bytes, size_t size) {
    return size >= 4 ? (uint64_t)hf_load_32(bytes) << 32 | hf_load_32(bytes + size - 4)
                     : (uint64_t)bytes[0] << 16 | (uint64_t)bytes[size / 2] << 8 | bytes[size - 1];
}

/* As memcmp(), for one byte or more. */
static inline int hf_compare_bytes(const uint8_t *a, const uint8_t *b, size_t size) {
    uint64_t left = size < 8 ? hf_load_few(a, size) : hf_load_64(a),
             right = size < 8 ? hf_load_few(b, size) : hf_load_64(b);
    if (left == right && size > HF_SHORT_SIZE)
        return memcmp(a + 8, b + 8, size - 8);
    if (left == right && size > 8)
        left = hf_load_64(a + size - 8), right = hf_load_64(b + size - 8);
    return (left > right) - (left < right);
}

/* As memcpy(), but with no bytes the pointers may be NULL. */
static inline void hf_copy_bytes(uint8_t *out, const uint8_t *in, size_t size) {
    if (__builtin_constant_p(size) || size > HF_SHORT_SIZE) {
        if (size)
            memcpy(out, in, size);
    } else if (size >= 8) {
        memcpy(out, in, 8);
        memcpy(out + size - 8, in + size - 8, 8);
    } else if (size >= 4) {
        memcpy(out, in, 4);
        memcpy(out + size - 4, in + size - 4, 4);
    } else if (size) {
        out[0] = in[0], out[size / 2] = in[size / 2], out[size - 1] = in[size - 1];
    }
}
