/* A borrowed run of bytes. Whoever hands one out says how long it stays valid. */
#pragma once

#include "base/short.h"

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const uint8_t *data;
    size_t size;
} HfSlice;

#define HF_EMPTY ((HfSlice){0})
#define HF_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static inline HfSlice hf_slice(const void *data, size_t size) {
    return (HfSlice){data, size};
}

static inline HfSlice hf_slice_of(const char *text) {
    return hf_slice(text, strlen(text));
}

static inline HfSlice hf_slice_of_bytes(GBytes *bytes) {
    return bytes ? hf_slice(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)) : HF_EMPTY;
}

static inline GBytes *hf_slice_to_bytes(HfSlice slice) {
    return g_bytes_new(slice.data, slice.size);
}

/* The first `size` bytes, or all if there are fewer. */
static inline HfSlice hf_slice_head(HfSlice slice, size_t size) {
    return hf_slice(slice.data, MIN(size, slice.size));
}

/* What follows the first `size` bytes; empty if there are fewer. */
static inline HfSlice hf_slice_skip(HfSlice slice, size_t size) {
    return size < slice.size ? hf_slice(slice.data + size, slice.size - size) : HF_EMPTY;
}

/* The last `size` bytes, or all if there are fewer. */
static inline HfSlice hf_slice_tail(HfSlice slice, size_t size) {
    return hf_slice_skip(slice, slice.size - MIN(size, slice.size));
}

static inline int hf_slice_compare(HfSlice a, HfSlice b) {
    int order = a.size && b.size ? hf_compare_bytes(a.data, b.data, MIN(a.size, b.size)) : 0;
    return order ? order : HF_COMPARE(a.size, b.size);
}

static inline bool hf_slice_equal(HfSlice a, HfSlice b) {
    return a.size == b.size && (a.size == 0 || hf_compare_bytes(a.data, b.data, a.size) == 0);
}

static inline bool hf_slice_is(HfSlice slice, const char *text) {
    return hf_slice_equal(slice, hf_slice_of(text));
}

static inline bool hf_slice_has_prefix(HfSlice slice, HfSlice prefix) {
    return hf_slice_equal(hf_slice_head(slice, prefix.size), prefix);
}

static inline size_t hf_slice_common_prefix(HfSlice a, HfSlice b) {
    size_t limit = MIN(a.size, b.size), size = 0;
    for (uint64_t changed; limit - size >= sizeof changed; size += sizeof changed)
        if ((changed = hf_load_64(a.data + size) ^ hf_load_64(b.data + size)))
            return size + (size_t)__builtin_clzll(changed) / 8;
    while (size < limit && a.data[size] == b.data[size])
        size++;
    return size;
}

/* The position of the first `byte`, or slice.size. */
static inline size_t hf_slice_find(HfSlice slice, uint8_t byte) {
    const uint8_t *found = slice.size ? memchr(slice.data, byte, slice.size) : NULL;
    return found ? (size_t)(found - slice.data) : slice.size;
}

/* The position of the last `byte`, or slice.size. */
static inline size_t hf_slice_find_last(HfSlice slice, uint8_t byte) {
    const uint8_t *found = slice.size ? memrchr(slice.data, byte, slice.size) : NULL;
    return found ? (size_t)(found - slice.data) : slice.size;
}

/* The position of the first `part`, or slice.size. */
static inline size_t hf_slice_search(HfSlice slice, HfSlice part) {
    const uint8_t *found = slice.size ? memmem(slice.data, slice.size, part.data, part.size) : NULL;
    return found ? (size_t)(found - slice.data) : slice.size;
}
