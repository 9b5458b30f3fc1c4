#include "base/lanes.h"

#include <pthread.h>

enum { ESCAPE_SIZE = 4, LANES = 16 };

static const char hex_digits[] = "0123456789ABCDEF";

/* No branch depends on a byte, since no processor could predict it. */
void hf_put_all_escaped_portably(HfBuffer *out, HfSlice bytes, uint8_t special) {
    uint8_t *start = hf_buffer_reserve(out, ESCAPE_SIZE * bytes.size), *end = start;
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        size_t is_odd = (size_t)((uint8_t)(byte - ' ') >= 0x7F - ' ') | (byte == '\\') | (byte == special);
        const uint8_t firsts[] = {byte, '\\'};
        const uint8_t escape[] = {firsts[is_odd], 'x', hex_digits[byte >> 4], hex_digits[byte & 15]};
        memcpy(end, escape, sizeof escape);
        end += 1 + 3 * is_odd;
    }
    out->size += (size_t)(end - start);
}

void hf_put_base64_portably(HfBuffer *out, HfSlice bytes) {
    int state = 0, saved = 0;
    char *text = (char *)hf_buffer_reserve(out, (bytes.size / 3 + 2) * 4);
    size_t size = g_base64_encode_step(bytes.data, bytes.size, FALSE, text, &state, &saved);
    out->size += size + g_base64_encode_close(FALSE, text + size, &state, &saved);
}

#ifdef __x86_64__
#include <tmmintrin.h>

/* NOLINTBEGIN(portability-simd-intrinsics) */

static __m128i load(const void *bytes) {
    return _mm_loadu_si128(bytes);
}

/* Four bytes make four escapes of four. For each set of those that are odd, this says which of the sixteen to
 * keep. */
static struct {
    uint8_t kept[LANES];
    size_t count;
} choices[1 << 4];

static void make_choices(void) {
    for (unsigned odd = 0; odd < G_N_ELEMENTS(choices); odd++)
        for (unsigned lane = 0; lane < LANES; lane++)
            if (lane % ESCAPE_SIZE == 0 || (odd >> lane / ESCAPE_SIZE & 1))
                choices[odd].kept[choices[odd].count++] = (uint8_t)lane;
}

__attribute__((target("ssse3"))) static uint8_t *put_four(uint8_t *end, __m128i escapes, unsigned odd) {
    _mm_storeu_si128((void *)end, _mm_shuffle_epi8(escapes, load(choices[odd & 15].kept)));
    return end + choices[odd & 15].count;
}

/* These two return the bytes that are left. */

__attribute__((target("ssse3"))) static HfSlice escape_in_lanes(HfBuffer *out, HfSlice bytes,
                                                                uint8_t special) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_choices);
    const __m128i digits = load(hex_digits), nibble = _mm_set1_epi8(15), slash = _mm_set1_epi8('\\'),
                  x = _mm_set1_epi8('x');
    uint8_t *start = hf_buffer_reserve(out, ESCAPE_SIZE * bytes.size), *end = start;
    for (; bytes.size >= LANES; bytes = hf_slice(bytes.data + LANES, bytes.size - LANES)) {
        __m128i in = load(bytes.data),
                odd = _mm_cmplt_epi8(in, _mm_set1_epi8(' ')) | _mm_cmpeq_epi8(in, _mm_set1_epi8(0x7F)) |
                      _mm_cmpeq_epi8(in, slash) | _mm_cmpeq_epi8(in, _mm_set1_epi8((char)special)),
                first = (odd & slash) | (~odd & in),
                high = _mm_shuffle_epi8(digits, _mm_srli_epi16(in, 4) & nibble),
                low = _mm_shuffle_epi8(digits, in & nibble);
        const __m128i heads[] = {_mm_unpacklo_epi8(first, x), _mm_unpackhi_epi8(first, x)},
                      tails[] = {_mm_unpacklo_epi8(high, low), _mm_unpackhi_epi8(high, low)};
        unsigned mask = (unsigned)_mm_movemask_epi8(odd);
        end = put_four(end, _mm_unpacklo_epi16(heads[0], tails[0]), mask);
        end = put_four(end, _mm_unpackhi_epi16(heads[0], tails[0]), mask >> 4);
        end = put_four(end, _mm_unpacklo_epi16(heads[1], tails[1]), mask >> 8);
        end = put_four(end, _mm_unpackhi_epi16(heads[1], tails[1]), mask >> 12);
    }
    out->size += (size_t)(end - start);
    return bytes;
}

/* Twelve bytes are spread over four words, and their groups of six bits shifted into bytes. Each then becomes
 * a letter by the step that its part of the alphabet takes. */
__attribute__((target("ssse3"))) static HfSlice base64_in_lanes(HfBuffer *out, HfSlice bytes) {
    enum { TAKEN = 12 };
    const __m128i spread = _mm_setr_epi8(2, 1, 0, 0, 5, 4, 3, 3, 8, 7, 6, 6, 11, 10, 9, 9);
    for (; bytes.size >= LANES; bytes = hf_slice(bytes.data + TAKEN, bytes.size - TAKEN)) {
        __m128i words = _mm_shuffle_epi8(load(bytes.data), spread),
                six = (_mm_srli_epi32(words, 18) & _mm_set1_epi32(0x3F)) |
                      (_mm_srli_epi32(words, 4) & _mm_set1_epi32(0x3F00)) |
                      (_mm_slli_epi32(words, 10) & _mm_set1_epi32(0x3F0000)) |
                      (_mm_slli_epi32(words, 24) & _mm_set1_epi32(0x3F000000)),
                part = _mm_sub_epi8(_mm_subs_epu8(six, _mm_set1_epi8(51)),
                                    _mm_cmpgt_epi8(six, _mm_set1_epi8(25))),
                steps = _mm_setr_epi8('A', 'a' - 26, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, '+' - 62,
                                      '/' - 63, 0, 0);
        _mm_storeu_si128((void *)hf_buffer_extend(out, LANES),
                         _mm_add_epi8(six, _mm_shuffle_epi8(steps, part)));
    }
    return bytes;
}

/* NOLINTEND(portability-simd-intrinsics) */

#define HAS_LANES(bytes) ((bytes).size >= LANES && __builtin_cpu_supports("ssse3"))
#endif

void hf_put_all_escaped(HfBuffer *out, HfSlice bytes, uint8_t special) {
#ifdef HAS_LANES
    if (HAS_LANES(bytes))
        bytes = escape_in_lanes(out, bytes, special);
#endif
    hf_put_all_escaped_portably(out, bytes, special);
}

void hf_put_base64(HfBuffer *out, HfSlice bytes) {
#ifdef HAS_LANES
    if (HAS_LANES(bytes))
        bytes = base64_in_lanes(out, bytes);
#endif
    hf_put_base64_portably(out, bytes);
}
