/* An HFile that is open only while it is in use or the budget has room for it. Any thread may use one. */
#pragma once

#include "file/file.h"

typedef struct {
    HfContext *context;
    HfSource *source;

    /* These are set when it is first pinned, and stay when it is closed. */
    HfOrder order;
    int64_t oldest;     /* no cell is older, and no marker hides one that is; INT64_MIN if that is unknown */
    size_t file_size;   /* in memory, while it is open */
    size_t blocks_size; /* about as much as the blocks that a cursor holds */

    /* Private. */
    uint64_t id;
    HfPoolSlot slot;
} HfPooledFile;

/* Takes its own reference to `source`, and reads nothing yet. */
void hf_pooled_file_init(HfPooledFile *file, HfContext *context, HfSource *source);
void hf_pooled_file_clear(HfPooledFile *file);

/* A file that is to be unpinned and not freed. */
typedef HfFile HfPinnedFile;

/* Opens the file if it is closed. The first time, any parts that cannot be read are reported to the context.
 */
HfPinnedFile *hf_file_pin(HfPooledFile *file, GError **error);

static inline void hf_file_unpin(HfPinnedFile *file) {
    hf_pool_unpin(&file->pooled);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfPinnedFile, hf_file_unpin)

/* For a thread that has it pinned. */
static inline HfFile *hf_pinned_file(const HfPooledFile *file) {
    return (HfFile *)file->slot.item;
}
