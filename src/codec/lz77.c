#include "codec/lz77.h"

#include "base/reader.h"

/* The quick ways may overrun an element by a word or two at either end. */
enum { WORD = 16, LONGEST_ELEMENT = 64, SLACK = LONGEST_ELEMENT + 3 * WORD };

/* The two may overlap: all is read before any is written. */
static inline void copy_word(uint8_t *out, const uint8_t *from) {
    uint8_t word[WORD];
    memcpy(word, from, WORD);
    memcpy(out, word, WORD);
}

static inline uint32_t load_little(const uint8_t *bytes) {
    return GUINT32_SWAP_LE_BE(hf_load_32(bytes));
}

/* A match may overlap what it makes, and then repeats. This writes up to a word too much. */
static inline void copy_match_loosely(uint8_t *out, size_t offset, size_t size) {
    const uint8_t *from = out - offset, *end = out + size;
    if (offset == 1) {
        for (int byte = *from; out < end; out += WORD)
            memset(out, byte, WORD);
        return;
    }
    for (; offset < WORD && out < end; out += offset, offset *= 2)
        copy_word(out, from);
    for (; out < end; out += WORD, from += WORD)
        copy_word(out, from);
}

/* These two check everything, and serve near either end and for whatever is unusual. */

static bool put_match(HfLz77 *lz, size_t offset, size_t size) {
    size_t room = (size_t)(lz->end - lz->out);
    if (offset - 1 >= (size_t)(lz->out - lz->start) || size > room)
        return false;
    size_t loose = room >= size + WORD ? size : size - MIN(size, WORD);
    copy_match_loosely(lz->out, offset, loose);
    for (uint8_t *out = lz->out + loose; out < lz->out + size; out++)
        *out = *(out - offset);
    lz->out += size;
    return true;
}

static bool put_literal(HfLz77 *lz, HfReader *in, uint64_t size) {
    HfSlice bytes = hf_read_bytes(in, size);
    if (in->failed || size > (size_t)(lz->end - lz->out))
        return false;
    hf_copy_bytes(lz->out, bytes.data, bytes.size);
    lz->out += size;
    return true;
}

static uint64_t read_little(HfReader *in, size_t width) {
    return GUINT64_SWAP_LE_BE(hf_read_uint(in, width)) >> (64 - 8 * width);
}

/* Runs `quickly` while there is slack at both ends, and `carefully` for each element that it leaves. */
static inline bool decode(HfLz77 *state, const uint8_t *goal,
                          void (*quickly)(HfLz77 *, const uint8_t *, const uint8_t *),
                          bool (*carefully)(HfLz77 *, HfReader *)) {
    HfLz77 lz = *state;
    while (lz.in < lz.in_end && (!goal || lz.out < goal)) {
        if (lz.in_end - lz.in > SLACK && lz.end - lz.out > SLACK)
            quickly(&lz, lz.in_end - SLACK, goal && goal < lz.end - SLACK ? goal : lz.end - SLACK);
        HfReader in = hf_reader(hf_slice(lz.in, (size_t)(lz.in_end - lz.in)));
        if (!carefully(&lz, &in) || in.failed)
            return false;
        lz.in = lz.in_end - in.rest.size;
    }
    *state = lz;
    return true;
}

/* A snappy element is a tag, whose low two bits give its kind, and then a literal's bytes or a match's
 * offset. */
enum { LITERAL, NEAR_MATCH, MATCH, FAR_MATCH, LONGEST_IN_TAG = 60 };

static bool snappy_carefully(HfLz77 *lz, HfReader *in) {
    unsigned tag = hf_read_u8(in), high = tag >> 2;
    switch (tag & 3) {
    case LITERAL:
        return put_literal(lz, in,
                           1 + (high < LONGEST_IN_TAG ? high : read_little(in, high + 1 - LONGEST_IN_TAG)));
    case NEAR_MATCH:
        return put_match(lz, (tag >> 5) << 8 | hf_read_u8(in), 4 + (high & 7));
    default:
        return put_match(lz, read_little(in, (tag & 3) == MATCH ? 2 : 4), 1 + high);
    }
}

/* An element's size, and above that the high byte of a near match's offset; 0 if it is left to the careful
 * way. */
#define IS_SIZE_IN_TAG(t) ((t) % 4 == MATCH || ((t) % 4 == LITERAL && (t) / 4 < LONGEST_IN_TAG))
#define TAG(t)                                                                                               \
    ((t) % 4 == NEAR_MATCH ? 4 + (t) / 4 % 8 + (t) / 32 * 256 : IS_SIZE_IN_TAG(t) ? 1 + (t) / 4 : 0)
#define TAGS_4(t) TAG(t), TAG((t) + 1), TAG((t) + 2), TAG((t) + 3)
#define TAGS_16(t) TAGS_4(t), TAGS_4((t) + 4), TAGS_4((t) + 8), TAGS_4((t) + 12)
#define TAGS_64(t) TAGS_16(t), TAGS_16((t) + 16), TAGS_16((t) + 32), TAGS_16((t) + 48)

/* Literals and matches come in no order that a processor could predict, so a mask chooses between them. */
static void snappy_quickly(HfLz77 *lz, const uint8_t *in_limit, const uint8_t *out_limit) {
    static const uint16_t tags[] = {TAGS_64(0), TAGS_64(64), TAGS_64(128), TAGS_64(192)};
    static const uint16_t offset_masks[] = {[NEAR_MATCH] = UINT8_MAX, [MATCH] = UINT16_MAX, [FAR_MATCH] = 0};
    const uint8_t *in = lz->in, *start = lz->start;
    uint8_t *out = lz->out;
    while (in < in_limit && out < out_limit) {
        size_t tag = *in, kind = tag & 3, size = tags[tag] & UINT8_MAX,
               if_literal = -(size_t)(kind == LITERAL),
               offset = (load_little(in + 1) & offset_masks[kind]) | (tags[tag] & ~UINT8_MAX),
               distance = offset | if_literal;
        if (G_UNLIKELY(offset > (size_t)(out - start)))
            break;
        uintptr_t from = ((uintptr_t)(in + 1) & if_literal) | ((uintptr_t)(out - offset) & ~if_literal);
        if (G_LIKELY(size - 1 < MIN(distance, WORD)))
            copy_word(out, (const uint8_t *)from);
        else if (!size || !distance)
            break;
        else if (if_literal)
            memcpy(out, in + 1, LONGEST_ELEMENT);
        else
            copy_match_loosely(out, offset, size);
        out += size;
        in += 1 + (kind | (((tag >> 2) + 1) & if_literal));
    }
    lz->in = in;
    lz->out = out;
}

bool hf_snappy_decode(HfLz77 *lz, const uint8_t *goal) {
    return decode(lz, goal, snappy_quickly, snappy_carefully);
}

/* An LZ4 sequence is a token with two lengths, a literal, and but for the last a match. */
enum { LONG_LENGTH = 15, LEAST_MATCH = 4 };

static uint64_t read_length(HfReader *in, uint64_t length) {
    for (unsigned more = length == LONG_LENGTH ? UINT8_MAX : 0; more == UINT8_MAX; length += more)
        more = hf_read_u8(in);
    return length;
}

static bool lz4_carefully(HfLz77 *lz, HfReader *in) {
    unsigned token = hf_read_u8(in);
    if (!put_literal(lz, in, read_length(in, token >> 4)))
        return false;
    if (!in->rest.size)
        return true;
    size_t offset = read_little(in, 2);
    return put_match(lz, offset, LEAST_MATCH + read_length(in, token & LONG_LENGTH)) && in->rest.size;
}

static void lz4_quickly(HfLz77 *lz, const uint8_t *in_limit, const uint8_t *out_limit) {
    const uint8_t *in = lz->in, *start = lz->start;
    uint8_t *out = lz->out;
    while (in < in_limit && out < out_limit) {
        size_t literal = *in >> 4, size = LEAST_MATCH + (*in & LONG_LENGTH),
               offset = (uint16_t)load_little(in + 1 + literal);
        if (G_UNLIKELY(literal == LONG_LENGTH || offset - 1 >= (size_t)(out + literal - start)))
            break;
        copy_word(out, in + 1);
        if (G_LIKELY(size < LEAST_MATCH + LONG_LENGTH && offset >= size)) {
            copy_word(out + literal, out + literal - offset);
            memmove(out + literal + WORD, out + literal + WORD - offset, 2);
        } else {
            bool is_long = size == LEAST_MATCH + LONG_LENGTH;
            if ((size += is_long ? in[3 + literal] : 0) > LONGEST_ELEMENT)
                break;
            copy_match_loosely(out + literal, offset, size);
            in += is_long;
        }
        in += 3 + literal;
        out += literal + size;
    }
    lz->in = in;
    lz->out = out;
}

bool hf_lz4_decode(HfLz77 *lz, const uint8_t *goal) {
    return decode(lz, goal, lz4_quickly, lz4_carefully);
}
