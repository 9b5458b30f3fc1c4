/* Finds the sound blocks of a file of version 2 or 3 without its trailer or index. */
#pragma once

#include "format/block.h"
#include "io/source.h"

typedef struct {
    HfBlockHeader header;
    uint64_t offset;
    int64_t original_offset; /* in the file as it was written, of which the source may hold only pieces */
    uint64_t digest;         /* of its bytes */
} HfFoundBlock;

/* The blocks of a source lie before `end`, where its trailer begins if it has one. */
typedef struct {
    HfSource *source;
    size_t header_size;
    uint64_t end;
} HfBlockArea;

/* Whether a sound header is at `offset`. Its block may be damaged, or reach past the end. */
bool hf_area_header(const HfBlockArea *area, uint64_t offset, HfBlockHeader *header);

/* Whether a whole block that passes its checksums is at `offset`. `scratch` is for its bytes. */
bool hf_area_block(const HfBlockArea *area, uint64_t offset, HfFoundBlock *block, HfBuffer *scratch);

bool hf_is_trailer_at(HfSource *source, uint64_t offset);

/* HF_HEADER_SIZE or HF_SHORT_HEADER_SIZE, whichever leads from one block to the next; 0 if there are no
 * headers. */
bool hf_survey_header_size(HfSource *source, size_t *header_size, GError **error);

/* An array of HfFoundBlock, in the order in which they were written: each block that passes its checksums and
 * is the file's own, and not part of an HFile that one of its cells holds. */
GArray *hf_survey_blocks(const HfBlockArea *area, GError **error);

/* Takes the blocks that lie at their own offsets, in order, and returns them together with those that do not,
 * each with its original offset. */
GArray *hf_survey_pieces(const HfBlockArea *area, const GArray *own_blocks, GError **error);
