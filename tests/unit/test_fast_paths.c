/* Each fast path against the plain way or the library that it stands in for, on seeded random input. */
#include "base/lanes.h"
#include "codec/codec.h"
#include "write/word_sort.h"

#include <snappy-c.h>

enum { TRIALS = 3000 };

static size_t below(GRand *random, size_t limit) {
    return (size_t)g_rand_int_range(random, 0, (int32_t)limit);
}

/* Noise, runs and repeats of every length and distance, with no room after them for an overrun to hide in. */
static GBytes *random_bytes(GRand *random, size_t size) {
    uint8_t *bytes = g_malloc(size);
    size_t alphabet = (size_t)2 << below(random, 8), lowest = below(random, 2) * ' ';
    for (size_t at = 0; at < size;) {
        size_t length = 1 + below(random, (size_t)1 << below(random, 10)), end = MIN(size, at + length),
               reach = (size_t)1 << below(random, 17),
               distance = at && g_rand_boolean(random) ? 1 + below(random, MIN(at, reach)) : 0;
        for (; at < end; at++)
            bytes[at] = distance ? bytes[at - distance] : (uint8_t)(lowest + below(random, alphabet));
    }
    return g_bytes_new_take(bytes, size);
}

static void assert_same(HfSlice one, HfSlice other) {
    g_assert_cmpmem(one.data, one.size, other.data, other.size);
}

static void test_lanes(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        g_autoptr(GBytes) held = random_bytes(random, trial % 300);
        g_auto(HfBuffer) fast = {0}, plain = {0};
        HfSlice bytes = hf_slice_of_bytes(held);
        uint8_t special = (uint8_t) "/:\\"[trial % 3];
        hf_put_all_escaped(&fast, bytes, special);
        hf_put_all_escaped_portably(&plain, bytes, special);
        assert_same(hf_buffer_slice(&fast), hf_buffer_slice(&plain));

        g_autofree char *glibs = g_base64_encode(bytes.data, bytes.size);
        fast.size = plain.size = 0;
        hf_put_base64(&fast, bytes);
        hf_put_base64_portably(&plain, bytes);
        g_assert_cmpstr(hf_buffer_text(&fast), ==, glibs);
        g_assert_cmpstr(hf_buffer_text(&plain), ==, glibs);
    }
}

static int sign(int number) {
    return (number > 0) - (number < 0);
}

static void test_short_bytes(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (size_t size = 1; size < 40; size++)
        for (size_t changed = 0; changed <= size; changed++) {
            g_autoptr(GBytes) held = random_bytes(random, size);
            const uint8_t *bytes = g_bytes_get_data(held, NULL);
            g_autofree uint8_t *copy = g_malloc(size);
            hf_copy_bytes(copy, bytes, size);
            g_assert_cmpmem(copy, size, bytes, size);
            for (size_t at = changed; at < size; at += 3)
                copy[at] = (uint8_t)below(random, 256);
            g_assert_cmpint(sign(hf_compare_bytes(copy, bytes, size)), ==, sign(memcmp(copy, bytes, size)));
        }
}

static void check_steps(const HfCodec *codec, HfSlice plain, GRand *random) {
    g_auto(HfBuffer) packed = {0};
    g_assert_true(hf_codec_pack(codec, plain, &packed, NULL));
    g_autofree uint8_t *in = g_memdup2(packed.data, packed.size), *out = g_malloc(plain.size);
    HfLz77 steps;
    g_assert_true(hf_codec_begin_steps(codec, hf_slice(in, packed.size), out, plain.size, &steps));
    for (size_t goal = 0; goal < plain.size;) {
        size_t step = 1 + below(random, plain.size);
        goal = MIN(plain.size, goal + step);
        g_assert_true(hf_codec_step(codec, &steps, goal, NULL));
        g_assert_cmpmem(out, goal, plain.data, goal);
    }
    g_assert_true(steps.in == steps.in_end && steps.out == steps.end);
}

static void test_steps_undo_the_libraries(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        g_autoptr(GBytes) plain = random_bytes(random, 1 + below(random, (size_t)4 << trial % 15));
        check_steps(&hf_codec_snappy, hf_slice_of_bytes(plain), random);
        check_steps(&hf_codec_lz4, hf_slice_of_bytes(plain), random);
    }
}

static bool snappy_accepts(HfSlice packed, size_t size) {
    g_autofree uint8_t *in = g_memdup2(packed.data, packed.size), *ours = g_malloc(size),
                       *theirs = g_malloc(size);
    HfUnpack unpack = {.out = ours, .room = size};
    bool is_sound = snappy_uncompress((const char *)in, packed.size, (char *)theirs, &size) == SNAPPY_OK;
    g_assert_cmpint(hf_codec_snappy.unpack(hf_slice(in, packed.size), &unpack), ==, is_sound);
    if (is_sound)
        assert_same(hf_slice(ours, (size_t)(unpack.out - ours)), hf_slice(theirs, size));
    return is_sound;
}

static void test_damage_is_judged_as_by_libsnappy(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    size_t accepted = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        size_t size = 1 + below(random, 5000);
        g_autoptr(GBytes) plain = random_bytes(random, size);
        g_auto(HfBuffer) packed = {0};
        g_assert_true(hf_codec_snappy.pack(hf_slice_of_bytes(plain), &packed));
        g_assert_true(snappy_accepts(hf_buffer_slice(&packed), size));
        g_assert_false(snappy_accepts(hf_slice(packed.data, 1 + below(random, packed.size - 1)), size));
        for (int change = 0; change < 4; change++) {
            packed.data[below(random, packed.size)] = (uint8_t)below(random, 256);
            accepted += snappy_accepts(hf_buffer_slice(&packed), size);
        }
    }
    g_assert_true(accepted > TRIALS / 4 && accepted < (size_t)TRIALS * 3);
}

static int by_parity(const void *one, const void *other, void *data G_GNUC_UNUSED) {
    return (int)(((const HfSortItem *)one)->position % 2) - (int)(((const HfSortItem *)other)->position % 2);
}

static int by_word_and_parity(const void *one, const void *other, void *data) {
    uint64_t left = ((const HfSortItem *)one)->word, right = ((const HfSortItem *)other)->word;
    return left == right ? by_parity(one, other, data) : left < right ? -1 : 1;
}

static void test_word_sort(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (size_t count = 1; count < 20000; count += 1 + count / 8) {
        g_autoptr(GBytes) rows = random_bytes(random, count * 8);
        g_autofree HfSortItem *fast = g_new(HfSortItem, count);
        for (size_t i = 0; i < count; i++)
            fast[i] = (HfSortItem){hf_sort_word(hf_slice_of_bytes(rows), i * 8), i};
        g_autoptr(GArray) plain = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof *fast), fast, count);
        hf_sort_by_words(fast, count, by_parity, NULL);
        g_array_sort_with_data(plain, by_word_and_parity, NULL);
        g_assert_cmpmem(fast, count * sizeof *fast, plain->data, count * sizeof *fast);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fast/lanes", test_lanes);
    g_test_add_func("/fast/short-bytes", test_short_bytes);
    g_test_add_func("/fast/steps-undo-the-libraries", test_steps_undo_the_libraries);
    g_test_add_func("/fast/damage-is-judged-as-by-libsnappy", test_damage_is_judged_as_by_libsnappy);
    g_test_add_func("/fast/word-sort", test_word_sort);
    return g_test_run();
}
