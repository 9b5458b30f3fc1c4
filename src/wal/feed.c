#include "wal/feed.h"

#include "base/cancel.h"
#include "base/limits.h"

enum { READ_SIZE = 256 << 10 };

void hf_feed_clear(HfFeed *feed) {
    hf_buffer_clear(&feed->window);
    g_clear_error(&feed->error);
}

/* Keeps the offset, and empties the window so that each later read comes to hf_feed_fill(). */
static bool stop(HfFeed *feed) {
    feed->window_end = hf_feed_offset(feed);
    feed->rest = HF_EMPTY;
    return false;
}

void hf_feed_fail(HfFeed *feed, GError *error) {
    if (hf_feed_is_sound(feed))
        feed->error = error;
    else
        g_error_free(error);
    stop(feed);
}

void hf_feed_reject(HfFeed *feed, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    hf_feed_fail(feed, g_error_new_valist(HF_ERROR, HF_ERROR_DAMAGED, format, arguments));
    va_end(arguments);
}

bool hf_feed_fill(HfFeed *feed, uint64_t size) {
    feed->is_cut |= !feed->error && size > hf_feed_left(feed);
    if (size > HF_MAX_LOG_ENTRY_SIZE)
        hf_feed_reject(feed, "a length of %" PRIu64 " is over the log entry limit of %d bytes", size,
                       HF_MAX_LOG_ENTRY_SIZE);
    if (!hf_feed_is_sound(feed))
        return stop(feed);
    HfBuffer *window = &feed->window;
    size_t count = MIN(MAX(size - feed->rest.size, READ_SIZE), feed->end - feed->window_end);
    if (feed->rest.size)
        memmove(window->data, feed->rest.data, feed->rest.size);
    window->size = feed->rest.size;
    if (!hf_cancel_check(&feed->error) ||
        !hf_source_append(feed->source, feed->window_end, count, window, &feed->error))
        return stop(feed);
    feed->window_end += count;
    feed->rest = hf_buffer_slice(window);
    return true;
}

HfSlice hf_feed_peek(HfFeed *feed, size_t size) {
    size = MIN(size, hf_feed_left(feed));
    return size <= feed->rest.size || hf_feed_fill(feed, size) ? hf_slice_head(feed->rest, size) : HF_EMPTY;
}

uint32_t hf_feed_varint(HfFeed *feed) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 32; shift += 7) {
        uint64_t byte = hf_feed_uint(feed, 1);
        value |= (byte & 0x7F) << shift;
        if (byte < 0x80 && value <= INT32_MAX)
            return (uint32_t)value;
    }
    hf_feed_reject(feed, "a length is malformed");
    return 0;
}

int64_t hf_feed_vlong(HfFeed *feed) {
    enum { MAX_SIZE = 9 };
    HfSlice bytes = hf_feed_peek(feed, MAX_SIZE);
    HfReader in = hf_reader(bytes);
    int64_t value = hf_read_vlong(&in);
    hf_feed_bytes(feed, in.failed ? MAX_SIZE : bytes.size - in.rest.size);
    return in.failed ? 0 : value;
}
