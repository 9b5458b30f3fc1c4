#include "base/json.h"

#include "base/text.h"

static void put_control(HfBuffer *out, uint8_t code) {
    static const char digits[] = "0123456789abcdef";
    const char escape[] = {'\\', 'u', '0', '0', digits[code >> 4], digits[code & 15]};
    hf_put(out, hf_slice(escape, sizeof escape));
}

/* JSON allows DEL and the C1 controls as they are, but a terminal would act on them. Returns the bytes
 * consumed. */
static size_t put_special(HfBuffer *out, HfSlice text) {
    uint8_t byte = text.data[0];
    if (byte == 0xC2 && text.data[1] < 0xA0) {
        put_control(out, text.data[1]);
        return 2;
    }
    if (byte < 0x20 || byte == 0x7F) {
        put_control(out, byte);
        return 1;
    }
    if (byte < 0x80)
        hf_put_u8(out, '\\');
    hf_put_u8(out, byte);
    return 1;
}

static void put_utf8(HfBuffer *out, HfSlice text) {
    while (text.size) {
        size_t run = hf_plain_run(text, '"');
        hf_put(out, hf_slice_head(text, run));
        text = hf_slice_skip(text, run);
        if (text.size)
            text = hf_slice_skip(text, put_special(out, text));
    }
}

void hf_finish_json_bytes(HfBuffer *out, HfSlice bytes) {
    size_t run = hf_plain_run(bytes, '"');
    HfSlice rest = hf_slice_skip(bytes, run);
    if (!rest.size || hf_is_utf8(rest)) {
        hf_put_text(out, "\":\"");
        hf_put(out, hf_slice_head(bytes, run));
        if (rest.size)
            put_utf8(out, rest);
    } else {
        hf_put_text(out, "_base64\":\"");
        hf_put_base64(out, bytes);
    }
    hf_put_u8(out, '"');
}

void hf_put_json_text(HfBuffer *out, HfSlice text) {
    hf_put_u8(out, '"');
    put_utf8(out, text);
    hf_put_u8(out, '"');
}

void hf_put_json_name(HfBuffer *out, HfSlice bytes) {
    g_auto(HfBuffer) escaped = {0};
    hf_put_escaped(&escaped, bytes);
    hf_put_json_text(out, hf_buffer_slice(&escaped));
}
