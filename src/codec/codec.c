#include "codec/codec.h"

#include "base/reader.h"

static bool copy_out(HfSlice packed, HfUnpack *unpack) {
    if (packed.size != unpack->room)
        return false;
    memcpy(unpack->out, packed.data, packed.size);
    return hf_unpack_advance(unpack, packed.size);
}

static bool copy_in(HfSlice plain, HfBuffer *out) {
    hf_put(out, plain);
    return true;
}

const HfCodec hf_codec_none = {
    .name = "none", .id = HF_COMPRESSION_NONE, .unpack = copy_out, .pack = copy_in};

const HfCodec *const hf_codecs[] = {
    &hf_codec_none, &hf_codec_gz,          &hf_codec_snappy, &hf_codec_lz4,  &hf_codec_lzo, &hf_codec_bzip2,
    &hf_codec_zstd, &hf_codec_zstd_hadoop, &hf_codec_brotli, &hf_codec_lzma, NULL,
};

const HfCodec *hf_codec_by_id(uint32_t id) {
    const HfCodec *const *codec = hf_codecs;
    while (*codec && (*codec)->id != id)
        codec++;
    return *codec;
}

const HfCodec *hf_codec_by_name(const char *name) {
    const HfCodec *const *codec = hf_codecs;
    while (*codec && g_ascii_strcasecmp((*codec)->name, name) != 0)
        codec++;
    return *codec;
}

void hf_put_codec_names(HfBuffer *out) {
    for (const HfCodec *const *codec = hf_codecs; *codec; codec++)
        if ((*codec)->unpack)
            hf_put_format(out, "%s%s", codec == hf_codecs ? "" : " ", (*codec)->name);
}

bool hf_codec_check(const HfCodec *codec, GError **error) {
    return codec->unpack ||
           hf_fail(error, HF_ERROR_UNSUPPORTED, "this build lacks the codec %s; install %s and build again",
                   codec->name, codec->library);
}

static bool unpack_block(const HfCodec *codec, HfSlice packed, HfUnpack *unpack) {
    bool is_chunked = codec->id == HF_COMPRESSION_ZSTD ? !hf_zstd_is_bare(packed) : codec->is_chunked;
    return is_chunked ? hf_chunks_unpack(packed, unpack, codec->unpack) : codec->unpack(packed, unpack);
}

static bool refuse_block(const HfCodec *codec, size_t size, GError **error) {
    return hf_damaged(error, "the block does not decompress, as %s, to the %zu bytes expected", codec->name,
                      size);
}

bool hf_codec_unpack(const HfCodec *codec, HfSlice packed, HfSlice dictionary, uint8_t *out, size_t size,
                     GError **error) {
    if (!hf_codec_check(codec, error))
        return false;
    HfUnpack unpack = {.room = size, .dictionary = dictionary};
    unpack.out = out;
    if (size == 0 || (unpack_block(codec, packed, &unpack) && unpack.room == 0))
        return true;
    if (unpack.lacks_dictionary)
        return hf_fail(error, HF_ERROR_NO_KEY,
                       "the block needs %s zstd dictionary; give the table's with -o zstd_dictionary=FILE",
                       dictionary.size ? "another" : "a");
    return refuse_block(codec, size, error);
}

bool hf_codec_begin_steps(const HfCodec *codec, HfSlice packed, uint8_t *out, size_t size, HfLz77 *steps) {
    HfReader in = hf_reader(packed);
    bool is_one_run = hf_read_u32(&in) == size;
    HfReader chunk = hf_reader(hf_read_bytes(&in, hf_read_u32(&in)));
    if (!codec->decode || !is_one_run || !hf_reader_done(&in) ||
        (codec->id == HF_COMPRESSION_SNAPPY && hf_read_varint(&chunk) != size) || !chunk.rest.size)
        return false;
    *steps = hf_lz77_of(chunk.rest, out, size);
    return true;
}

bool hf_codec_step(const HfCodec *codec, HfLz77 *steps, size_t size, GError **error) {
    HfLz77 next = *steps;
    size_t whole = (size_t)(next.end - next.start);
    const uint8_t *goal = next.start + MIN(size, whole);
    if (!codec->decode(&next, goal) || next.out < goal ||
        (next.out == next.end && !codec->decode(&next, NULL)))
        return refuse_block(codec, whole, error);
    *steps = next;
    return true;
}

bool hf_codec_pack(const HfCodec *codec, HfSlice plain, HfBuffer *out, GError **error) {
    if (!hf_codec_check(codec, error))
        return false;
    bool ok = codec->is_chunked ? hf_chunks_pack(plain, out, codec) : codec->pack(plain, out);
    return ok || hf_fail(error, HF_ERROR_IO, "%s could not compress a block of %zu bytes", codec->library,
                         plain.size);
}
