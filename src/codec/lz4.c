#include "codec/codec.h"

#ifdef HAVE_LZ4
#include <lz4.h>

static bool unpack_chunk(HfSlice packed, HfUnpack *unpack) {
    int size = LZ4_decompress_safe((const char *)packed.data, (char *)unpack->out, (int)packed.size,
                                   (int)unpack->room);
    return size >= 0 && hf_unpack_advance(unpack, (size_t)size);
}

static bool pack_chunk(HfSlice plain, HfBuffer *out) {
    int room = LZ4_compressBound((int)plain.size);
    int size = LZ4_compress_default((const char *)plain.data, (char *)hf_buffer_reserve(out, (size_t)room),
                                    (int)plain.size, room);
    out->size += (size_t)size;
    return size > 0;
}
#endif

const HfCodec hf_codec_lz4 = {
    .name = "lz4",
    .id = HF_COMPRESSION_LZ4,
    .library = "liblz4",
    .is_chunked = true,
#ifdef HAVE_LZ4
    .unpack = unpack_chunk,
    .pack = pack_chunk,
    .decode = hf_lz4_decode,
#endif
};
