/* A file as a run of blocks, from offset 0 to the trailer, with no gaps. */
#pragma once

#include "file/file.h"

typedef struct {
    HfExtent extent;
    HfBlockType type;
    bool has_sound_header; /* if not, it reaches to the next block that can be found */
    HfBlockHeader header;  /* as far as it could be read; zeros in version 1 */
} HfStoredBlock;

/* A block must begin at `offset`, before the trailer. Fails only if the source does. */
bool hf_file_stored_block_at(HfFile *file, uint64_t offset, HfStoredBlock *stored, GError **error);

/* The same for any offset; HF_ERROR_NOT_FOUND if no block begins there. */
bool hf_file_find_stored_block(HfFile *file, uint64_t offset, HfStoredBlock *stored, GError **error);

/* Whether it has to be unpacked. In version 1 the file info and the indexes are not. */
static inline bool hf_stored_block_is_packed(const HfFile *file, const HfStoredBlock *stored) {
    return file->format.header_size || stored->extent.plain_size;
}

/* The first offset from `offset` up to `end` that holds a sound header; else `end`. */
bool hf_find_header(HfSource *source, size_t header_size, uint64_t *offset, uint64_t end, GError **error);
