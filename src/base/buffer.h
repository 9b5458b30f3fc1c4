/* A growing run of bytes: the builder that mirrors HfReader. Start one as {0}. */
#pragma once

#include "base/slice.h"

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} HfBuffer;

void hf_buffer_clear(HfBuffer *buffer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfBuffer, hf_buffer_clear)

/* Replaces the content of `to` with that of `from`, which is left empty. */
void hf_buffer_move(HfBuffer *to, HfBuffer *from);

void hf_buffer_grow(HfBuffer *buffer, size_t extra);

/* Makes room for `extra` more bytes and returns where they go. The size stays as it is. */
static inline uint8_t *hf_buffer_reserve(HfBuffer *buffer, size_t extra) {
    if (G_UNLIKELY(extra >= buffer->capacity - buffer->size))
        hf_buffer_grow(buffer, extra);
    return buffer->data + buffer->size;
}

/* Adds `size` bytes, for the caller to fill. */
static inline uint8_t *hf_buffer_extend(HfBuffer *buffer, size_t size) {
    uint8_t *start = hf_buffer_reserve(buffer, size);
    buffer->size += size;
    return start;
}

/* Valid until the buffer next changes. */
static inline HfSlice hf_buffer_slice(const HfBuffer *buffer) {
    return hf_slice(buffer->data, buffer->size);
}

/* The content as a C string, valid until the buffer next changes. */
static inline char *hf_buffer_text(HfBuffer *buffer) {
    *hf_buffer_reserve(buffer, 1) = '\0';
    return (char *)buffer->data;
}

/* The content as a C string that the caller frees. Leaves the buffer empty. */
char *hf_buffer_steal(HfBuffer *buffer);

static inline void hf_put(HfBuffer *out, HfSlice bytes) {
    if (bytes.size)
        hf_copy_bytes(hf_buffer_extend(out, bytes.size), bytes.data, bytes.size);
}

/* Replaces the content with `bytes`, which must lie elsewhere, and returns the copy. */
static inline HfSlice hf_buffer_set(HfBuffer *buffer, HfSlice bytes) {
    buffer->size = 0;
    hf_put(buffer, bytes);
    return hf_buffer_slice(buffer);
}

static inline void hf_put_text(HfBuffer *out, const char *text) {
    hf_put(out, hf_slice_of(text));
}

static inline void hf_put_u8(HfBuffer *out, uint8_t value) {
    *hf_buffer_extend(out, 1) = value;
}

static inline void hf_put_u16(HfBuffer *out, uint16_t value) {
    value = GUINT16_TO_BE(value);
    hf_put(out, hf_slice(&value, sizeof value));
}

static inline void hf_put_u32(HfBuffer *out, uint32_t value) {
    value = GUINT32_TO_BE(value);
    hf_put(out, hf_slice(&value, sizeof value));
}

static inline void hf_put_u64(HfBuffer *out, uint64_t value) {
    value = GUINT64_TO_BE(value);
    hf_put(out, hf_slice(&value, sizeof value));
}

static inline void hf_put_varint(HfBuffer *out, uint64_t value) {
    for (; value >= 0x80; value >>= 7)
        hf_put_u8(out, (uint8_t)(value | 0x80));
    hf_put_u8(out, (uint8_t)value);
}

/* Overwrites four bytes put earlier, for a length that is known only afterwards. */
void hf_buffer_patch_u32(HfBuffer *buffer, size_t position, uint32_t value);

void hf_put_zeros(HfBuffer *out, size_t count);
void hf_put_vlong(HfBuffer *out, int64_t value);
void hf_put_vbytes(HfBuffer *out, HfSlice bytes);
void hf_put_decimal(HfBuffer *out, int64_t value);
void hf_put_format(HfBuffer *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
