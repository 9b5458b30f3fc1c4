/* Compression: one small structure a codec, each in a file of its own. All functions are thread-safe. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"
#include "codec/lz77.h"

/* The numbers that a trailer stores. */
typedef enum {
    HF_COMPRESSION_LZO,
    HF_COMPRESSION_GZ,
    HF_COMPRESSION_NONE,
    HF_COMPRESSION_SNAPPY,
    HF_COMPRESSION_LZ4,
    HF_COMPRESSION_BZIP2,
    HF_COMPRESSION_ZSTD,
    HF_COMPRESSION_LZMA,
    HF_COMPRESSION_BROTLI,
} HfCompression;

/* One decompression. A function moves `out` on and lessens `room` by what it produces. */
typedef struct {
    uint8_t *out;
    size_t room;
    HfSlice dictionary;
    bool lacks_dictionary; /* set on failure, if that is the reason */
} HfUnpack;

typedef bool HfUnpackFunction(HfSlice packed, HfUnpack *unpack);
typedef bool HfPackFunction(HfSlice plain, HfBuffer *out);

typedef struct {
    const char *name;
    HfCompression id;
    const char *library;      /* to name where it is missing */
    bool is_chunked;          /* a block is in Hadoop's framing, and the functions handle one chunk */
    HfUnpackFunction *unpack; /* both NULL if this build lacks the library */
    HfPackFunction *pack;
    HfLz77Decoder *decode; /* optional: for a chunk's elements, by steps */
} HfCodec;

extern const HfCodec hf_codec_none, hf_codec_gz, hf_codec_snappy, hf_codec_lz4, hf_codec_lzo, hf_codec_bzip2,
    hf_codec_zstd, hf_codec_zstd_hadoop, hf_codec_lzma, hf_codec_brotli;

/* Every codec, built in or not; ends with NULL. */
extern const HfCodec *const hf_codecs[];

const HfCodec *hf_codec_by_id(uint32_t id);
const HfCodec *hf_codec_by_name(const char *name);

/* Appends the names of those built in, with spaces between. */
void hf_put_codec_names(HfBuffer *out);

/* HF_ERROR_UNSUPPORTED if this build lacks the codec. */
bool hf_codec_check(const HfCodec *codec, GError **error);

/* Fills exactly `size` bytes at `out`, or fails. */
bool hf_codec_unpack(const HfCodec *codec, HfSlice packed, HfSlice dictionary, uint8_t *out, size_t size,
                     GError **error);

/* Prepares to do the same by steps. False if the codec cannot, or the block is not one chunk. */
bool hf_codec_begin_steps(const HfCodec *codec, HfSlice packed, uint8_t *out, size_t size, HfLz77 *steps);

/* Goes on until there are `size` bytes. The step that makes the last of them also checks that no more follow.
 */
bool hf_codec_step(const HfCodec *codec, HfLz77 *steps, size_t size, GError **error);

/* Appends the compressed form of a block. */
bool hf_codec_pack(const HfCodec *codec, HfSlice plain, HfBuffer *out, GError **error);

static inline bool hf_unpack_advance(HfUnpack *unpack, size_t produced) {
    unpack->out += produced;
    unpack->room -= produced;
    return true;
}

/* Hadoop's framing: runs of a plain size and then length-prefixed chunks until that size is reached. */
bool hf_chunks_unpack(HfSlice packed, HfUnpack *unpack, HfUnpackFunction *unpack_chunk);
bool hf_chunks_pack(HfSlice plain, HfBuffer *out, const HfCodec *codec);

/* Whether a block is a bare zstd frame, as Hadoop's native codec writes it. */
bool hf_zstd_is_bare(HfSlice packed);

/* Inflates as much of a gzip stream as there is, or as fits. For input that is cut off, or of unknown length.
 * Returns the bytes consumed if the stream ended, else 0. */
size_t hf_gzip_stream(HfSlice packed, HfUnpack *unpack);
