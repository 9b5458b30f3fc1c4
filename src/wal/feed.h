/* Reads a source from front to back through a small window.
 *
 * As with base/reader.h, failure is sticky: once the feed has stopped, every read gives zero or nothing. What
 * a read gives is valid until the next. */
#pragma once

#include "base/reader.h"
#include "io/source.h"

typedef struct {
    HfSource *source; /* borrowed */
    uint64_t end;

    /* Why it has stopped, if it has. */
    bool is_cut; /* a read reached past the end */
    GError *error;

    /* Private. */
    HfSlice rest;
    uint64_t window_end;
    HfBuffer window;
} HfFeed;

static inline HfFeed hf_feed(HfSource *source, uint64_t start, uint64_t end) {
    return (HfFeed){.source = source, .end = end, .window_end = start};
}

/* A feed of bytes that are in memory already. */
static inline HfFeed hf_feed_of(HfSlice bytes) {
    return (HfFeed){.end = bytes.size, .rest = bytes, .window_end = bytes.size};
}

void hf_feed_clear(HfFeed *feed);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfFeed, hf_feed_clear)

static inline uint64_t hf_feed_offset(const HfFeed *feed) {
    return feed->window_end - feed->rest.size;
}

static inline uint64_t hf_feed_left(const HfFeed *feed) {
    return feed->end - hf_feed_offset(feed);
}

static inline bool hf_feed_is_sound(const HfFeed *feed) {
    return !feed->is_cut && !feed->error;
}

/* Stops it for damage, unless it has stopped already. */
void hf_feed_reject(HfFeed *feed, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same for any error, which it takes over. */
void hf_feed_fail(HfFeed *feed, GError *error);

/* Makes the window hold the next `size` bytes, or stops the feed. */
bool hf_feed_fill(HfFeed *feed, uint64_t size);

static inline HfSlice hf_feed_bytes(HfFeed *feed, uint64_t size) {
    if (G_UNLIKELY(size > feed->rest.size) && !hf_feed_fill(feed, size))
        return HF_EMPTY;
    HfSlice bytes = hf_slice_head(feed->rest, size);
    feed->rest = hf_slice_skip(feed->rest, size);
    return bytes;
}

/* The next `size` bytes, or all that are left, without moving on. */
HfSlice hf_feed_peek(HfFeed *feed, size_t size);

/* A big-endian integer of `width` bytes. */
static inline uint64_t hf_feed_uint(HfFeed *feed, size_t width) {
    HfReader in = hf_reader(hf_feed_bytes(feed, width));
    return hf_read_uint(&in, width);
}

/* The two kinds of variable-length integer in base/reader.h. */
uint32_t hf_feed_varint(HfFeed *feed);
int64_t hf_feed_vlong(HfFeed *feed);

static inline HfSlice hf_feed_vbytes(HfFeed *feed) {
    return hf_feed_bytes(feed, (uint64_t)hf_feed_vlong(feed));
}
