#include "base/buffer.h"

void hf_buffer_clear(HfBuffer *buffer) {
    g_free(buffer->data);
    *buffer = (HfBuffer){0};
}

void hf_buffer_move(HfBuffer *to, HfBuffer *from) {
    g_free(to->data);
    *to = *from;
    *from = (HfBuffer){0};
}

void hf_buffer_grow(HfBuffer *buffer, size_t extra) {
    buffer->capacity = MAX(buffer->size + extra + 64, buffer->capacity * 2);
    buffer->data = g_realloc(buffer->data, buffer->capacity);
}

char *hf_buffer_steal(HfBuffer *buffer) {
    char *text = hf_buffer_text(buffer);
    *buffer = (HfBuffer){0};
    return text;
}

void hf_buffer_patch_u32(HfBuffer *buffer, size_t position, uint32_t value) {
    g_assert(position + sizeof value <= buffer->size);
    value = GUINT32_TO_BE(value);
    memcpy(buffer->data + position, &value, sizeof value);
}

void hf_put_zeros(HfBuffer *out, size_t count) {
    memset(hf_buffer_extend(out, count), 0, count);
}

void hf_put_vlong(HfBuffer *out, int64_t value) {
    if (value >= -112 && value <= 127) {
        hf_put_u8(out, (uint8_t)value);
        return;
    }
    uint64_t magnitude = (uint64_t)(value < 0 ? ~value : value);
    int width = 8 - __builtin_clzll(magnitude) / 8;
    hf_put_u8(out, (uint8_t)((value < 0 ? 0x88 : 0x90) - width));
    while (width--)
        hf_put_u8(out, (uint8_t)(magnitude >> 8 * width));
}

void hf_put_vbytes(HfBuffer *out, HfSlice bytes) {
    hf_put_vlong(out, (int64_t)bytes.size);
    hf_put(out, bytes);
}

/* Not by printf, which would take longer than all the rest of printing a small cell. */
void hf_put_decimal(HfBuffer *out, int64_t value) {
    char digits[20];
    size_t start = sizeof digits;
    uint64_t left = value < 0 ? -(uint64_t)value : (uint64_t)value;
    /* Each division waits for the one before, so it pays to take four digits with one. */
    for (; left >= 10000; left /= 10000) {
        unsigned four = (unsigned)(left % 10000), high = four / 100, low = four % 100;
        const char text[] = {(char)('0' + high / 10), (char)('0' + high % 10), (char)('0' + low / 10),
                             (char)('0' + low % 10)};
        memcpy(digits + (start -= sizeof text), text, sizeof text);
    }
    do
        digits[--start] = (char)('0' + left % 10);
    while (left /= 10);
    if (value < 0)
        digits[--start] = '-';
    hf_put(out, hf_slice(digits + start, sizeof digits - start));
}

void hf_put_format(HfBuffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    hf_put_text(out, text);
}
