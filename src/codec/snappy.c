#include "base/reader.h"
#include "codec/codec.h"

#ifdef HAVE_SNAPPY
#include <snappy-c.h>

/* A chunk begins with its size. */
static bool unpack_chunk(HfSlice packed, HfUnpack *unpack) {
    HfReader in = hf_reader(packed);
    uint64_t size = hf_read_varint(&in);
    if (in.failed || size > unpack->room)
        return false;
    HfLz77 lz = hf_lz77_of(in.rest, unpack->out, size);
    return hf_snappy_decode(&lz, NULL) && lz.out == lz.end && hf_unpack_advance(unpack, size);
}

static bool pack_chunk(HfSlice plain, HfBuffer *out) {
    size_t size = snappy_max_compressed_length(plain.size);
    if (snappy_compress((const char *)plain.data, plain.size, (char *)hf_buffer_reserve(out, size), &size) !=
        SNAPPY_OK)
        return false;
    out->size += size;
    return true;
}
#endif

const HfCodec hf_codec_snappy = {
    .name = "snappy",
    .id = HF_COMPRESSION_SNAPPY,
    .library = "libsnappy",
    .is_chunked = true,
#ifdef HAVE_SNAPPY
    .unpack = unpack_chunk,
    .pack = pack_chunk,
    .decode = hf_snappy_decode,
#endif
};
