/* Reading a file of the tree, from any offset. */
#pragma once

#include "tree/node.h"

/* An open file, for one thread at a time. */
typedef struct HfHandle HfHandle;

HfHandle *hf_handle_new(HfNode *file);
void hf_handle_free(HfHandle *handle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfHandle, hf_handle_free)

/* Sets `bytes`, valid until the next read, to at most `size` bytes; to none only at the end. A file that was
 * not exact when it was opened may give fewer before its end: it gives all that precedes a fault, and fails
 * on the next read. */
bool hf_handle_read(HfHandle *handle, uint64_t offset, size_t size, HfSlice *bytes, GError **error);

/* Content that is produced as it is read. */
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
