/* Our own decoders of snappy and LZ4. Unlike the libraries' they can stop and go on, so that a get decodes
 * its block only as far as its row. Snappy's is also 1.3 to 2.5 times as fast as libsnappy 1.1.9, on text,
 * programs and the benchmark's blocks, and 1.2.2 is no faster. liblz4 is faster than ours, and so has the
 * whole blocks. The libraries compress, and the tests hold these to them. */
#pragma once

#include "base/slice.h"

/* `start` to `end` is the room for the output, and `out` is how far that has come. */
typedef struct {
    const uint8_t *in, *in_end;
    uint8_t *start, *out, *end;
} HfLz77;

static inline HfLz77 hf_lz77_of(HfSlice packed, uint8_t *out, size_t room) {
    return (HfLz77){packed.data, packed.data + packed.size, out, out, out + room};
}

/* Goes on until `out` has reached `goal`, or with NULL until the input ends. It may write beyond `out`, but
 * never beyond `end`. False if the input is malformed, or its output does not fit; then `lz` is as it was. */
typedef bool HfLz77Decoder(HfLz77 *lz, const uint8_t *goal);
HfLz77Decoder hf_snappy_decode, hf_lz4_decode;
