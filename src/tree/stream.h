/* Content that is produced as it is read. One thread at a time may use a stream. */
#pragma once

#include "tree/node.h"

/* In microseconds. A filter that keeps little could otherwise hold back the first lines for a whole scan. */
enum { HF_STREAM_PATIENCE = 200000 };

struct HfStream {
    /* Appends about `wanted` bytes, or fewer if they are slow to come. Appends nothing only at the end. */
    bool (*fill)(HfStream *stream, HfBuffer *out, size_t wanted, GError **error);

    /* Sets a checkpoint for the class's `stream` function to go on from here; empty if it could not. */
    void (*checkpoint)(HfStream *stream, HfBuffer *checkpoint);

    void (*free)(HfStream *stream);
};

static inline void hf_stream_free(HfStream *stream) {
    stream->free(stream);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfStream, hf_stream_free)
