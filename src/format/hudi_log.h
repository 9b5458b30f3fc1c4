/* Hudi's log files: a run of blocks, of which some hold a whole HFile. */
#pragma once

#include "io/source.h"

#define HF_HUDI_LOG_MAGIC "#HUDI#"

typedef enum {
    HF_HUDI_ROLLBACK = 0,
    HF_HUDI_DELETES = 1,
    HF_HUDI_TORN = 2,
    HF_HUDI_HFILE = 4,
    HF_HUDI_UNVERSIONED = -1, /* from before Hudi had HFiles */
} HfHudiBlockType;

typedef enum { HF_HUDI_INSTANT, HF_HUDI_TARGET_INSTANT, HF_HUDI_SCHEMA, HF_HUDI_HEADERS } HfHudiHeader;

/* Its places are in the log. A block that is torn or unversioned has only its end. */
typedef struct {
    uint64_t end; /* where the next log block starts */
    int32_t type;
    uint64_t content_offset, content_size;
    struct {
        uint64_t offset, size;
    } headers[HF_HUDI_HEADERS];
} HfHudiLogBlock;

/* Reads the framing of the log block at `offset`, and none of its content.
 *
 * A writer that dies leaves a torn block, and the next one appends after it. Such a block reaches to the next
 * whole one, holds nothing, and sets `*tear` to what is wrong with it. If no whole block follows, the log may
 * have been cut short, and that is a failure. */
bool hf_hudi_log_read(HfSource *source, uint64_t offset, HfHudiLogBlock *block, GError **tear,
                      GError **error);

/* A header's text, which the caller frees. It is empty if the block has none. */
char *hf_hudi_log_header(HfSource *source, const HfHudiLogBlock *block, HfHudiHeader header, GError **error);
