/* Hudi's log files: a run of blocks, of which some hold a whole HFile. */
#pragma once

#include "io/source.h"

#define HF_HUDI_LOG_MAGIC "#HUDI#"

typedef struct {
    uint64_t end; /* where the next log block starts */
    bool holds_hfile;
    uint64_t content_offset, content_size;
} HfHudiLogBlock;

/* Reads the framing of the log block at `offset`, and none of its content.
 *
 * A writer that dies leaves a torn block, and the next one appends after it. Such a block reaches to the next
 * whole one, holds nothing, and sets `*tear` to what is wrong with it. If no whole block follows, the log may
 * have been cut short, and that is a failure. */
bool hf_hudi_log_read(HfSource *source, uint64_t offset, HfHudiLogBlock *block, GError **tear,
                      GError **error);
