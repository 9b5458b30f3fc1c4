#include "base/text.h"

#include "base/lanes.h"

enum {
    ESCAPE_SIZE = 4,
    PIECE_LIMIT = 251, /* so that one more escape and the closing backslash fit in NAME_MAX */
    EXCERPT_SIZE = 100,
};

static bool is_plain(uint8_t byte, uint8_t special) {
    return byte >= 0x20 && byte < 0x7F && byte != '\\' && byte != special;
}

/* The compiler turns this type's operators into SSE2 or NEON, and into plain code where there is neither. */
typedef int8_t Lanes __attribute__((vector_size(16)));

static bool lanes_are_plain(const uint8_t *bytes, uint8_t special) {
    Lanes lanes;
    uint64_t halves[2];
    memcpy(&lanes, bytes, sizeof lanes);
    Lanes odd = (lanes < 0x20) | (lanes == 0x7F) | (lanes == '\\') | (lanes == (int8_t)special);
    memcpy(halves, &odd, sizeof halves);
    return !(halves[0] | halves[1]);
}

size_t hf_plain_run(HfSlice bytes, uint8_t special) {
    size_t run = 0;
    while (bytes.size - run >= sizeof(Lanes) && lanes_are_plain(bytes.data + run, special))
        run += sizeof(Lanes);
    /* The last lanes overlap those before them. */
    if (run && bytes.size - run < sizeof(Lanes) &&
        lanes_are_plain(bytes.data + bytes.size - sizeof(Lanes), special))
        return bytes.size;
    while (run < bytes.size && is_plain(bytes.data[run], special))
        run++;
    return run;
}

/* GLib's test goes byte by byte, and most text is ASCII. */
static size_t ascii_run(HfSlice bytes) {
    size_t run = 0;
    for (uint64_t word; bytes.size - run >= sizeof word; run += sizeof word) {
        memcpy(&word, bytes.data + run, sizeof word);
        if (word & 0x8080808080808080)
            break;
    }
    return run;
}

bool hf_is_utf8(HfSlice bytes) {
    bytes = hf_slice_skip(bytes, ascii_run(bytes));
    while (bytes.size) {
        size_t run = hf_slice_find(bytes, 0);
        if (!g_utf8_validate_len((const char *)bytes.data, run, NULL))
            return false;
        bytes = hf_slice_skip(bytes, run + 1);
    }
    return true;
}

static bool is_printable_utf8(HfSlice bytes) {
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        bool is_c1_control = byte < 0xA0 && i > 0 && bytes.data[i - 1] == 0xC2;
        if (byte < 0x20 || byte == 0x7F || is_c1_control)
            return false;
    }
    return hf_is_utf8(bytes);
}

static void put_escape(HfBuffer *out, uint8_t byte) {
    static const char digits[] = "0123456789ABCDEF";
    const char escape[ESCAPE_SIZE] = {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
    hf_put(out, hf_slice(escape, sizeof escape));
}

static void put_escaped(HfBuffer *out, HfSlice bytes, uint8_t special) {
    size_t run = hf_plain_run(bytes, special);
    hf_put(out, hf_slice_head(bytes, run));
    bytes = hf_slice_skip(bytes, run);
    if (bytes.size && !is_printable_utf8(bytes)) {
        hf_put_all_escaped(out, bytes, special);
        return;
    }
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        if (is_plain(byte, special) || byte > 0x7F)
            hf_put_u8(out, byte);
        else
            put_escape(out, byte);
    }
}

void hf_put_escaped(HfBuffer *out, HfSlice bytes) {
    put_escaped(out, bytes, '\\');
}

void hf_put_field(HfBuffer *out, HfSlice bytes) {
    if (bytes.size)
        hf_put_escaped(out, bytes);
    else
        hf_put_text(out, "\\x");
}

void hf_put_name(HfBuffer *out, HfSlice bytes) {
    if (!bytes.size) {
        hf_put_text(out, "\\x");
    } else if (bytes.data[0] == '.') {
        put_escape(out, '.');
        put_escaped(out, hf_slice_skip(bytes, 1), '/');
    } else {
        put_escaped(out, bytes, '/');
    }
}

char *hf_escape(HfSlice bytes) {
    HfBuffer text = {0};
    hf_put_field(&text, bytes);
    return hf_buffer_steal(&text);
}

char *hf_excerpt(HfSlice bytes) {
    HfBuffer text = {0};
    hf_put_field(&text, hf_slice_head(bytes, EXCERPT_SIZE));
    if (bytes.size > EXCERPT_SIZE)
        hf_put_text(&text, "...");
    return hf_buffer_steal(&text);
}

bool hf_unescape(HfSlice text, HfBuffer *out) {
    if (hf_slice_is(text, "\\x"))
        return true;
    for (;;) {
        size_t run = hf_slice_find(text, '\\');
        hf_put(out, hf_slice_head(text, run));
        text = hf_slice_skip(text, run);
        if (!text.size)
            return true;
        if (text.size < ESCAPE_SIZE || text.data[1] != 'x')
            return false;
        int high = g_ascii_xdigit_value((char)text.data[2]), low = g_ascii_xdigit_value((char)text.data[3]);
        if (high < 0 || low < 0)
            return false;
        hf_put_u8(out, (uint8_t)(high << 4 | low));
        text = hf_slice_skip(text, ESCAPE_SIZE);
    }
}

size_t hf_name_piece_size(HfSlice key) {
    if (key.size * ESCAPE_SIZE < PIECE_LIMIT)
        return key.size;
    size_t size = 0;
    for (size_t count = 0; size < key.size && count < PIECE_LIMIT; size++) {
        bool is_leading_dot = size == 0 && key.data[0] == '.';
        count += is_plain(key.data[size], '/') && !is_leading_dot ? 1 : ESCAPE_SIZE;
    }
    return size;
}

size_t hf_put_piece(HfBuffer *out, HfSlice key) {
    size_t size = hf_name_piece_size(key);
    hf_put_name(out, hf_slice_head(key, size));
    if (size < key.size)
        hf_put_u8(out, '\\');
    return size;
}

void hf_put_key_path(HfBuffer *out, HfSlice key) {
    while ((key = hf_slice_skip(key, hf_put_piece(out, key))).size)
        hf_put_u8(out, '/');
}

bool hf_parse_piece(HfSlice name, HfBuffer *out, bool *is_cut) {
    size_t before = out->size;
    *is_cut = name.size && name.data[name.size - 1] == '\\';
    if (!name.size || !hf_unescape(hf_slice_head(name, name.size - *is_cut), out))
        return false;
    /* A cut falls between two bytes, so only a whole key can be empty. */
    return out->size > before || (before == 0 && !*is_cut);
}
