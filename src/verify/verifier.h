/* What the two passes over one file share. One thread uses it. */
#pragma once

#include "file/file.h"
#include "verify/findings.h"

#define HF_NO_ROWS "no rows"

/* How far the pass over the blocks has come. */
typedef struct {
    uint64_t offset;
    int64_t latest[HF_BLOCK_UNKNOWN]; /* the offset of the last block of each type */
    int64_t first_data_block;
    uint64_t data_blocks;
    bool is_whole;
    bool has_stopped; /* it no longer keeps up with the other pass */
} HfChain;

typedef struct {
    HfFile *file;
    HfFindings *findings;
    GHashTable *faulty_offsets; /* a block is reported once, however many checks it fails */
    GError *failure;            /* what stopped the verification */

    HfChain chain;

    /* From the pass over the cells. */
    bool saw_all_cells;
    uint64_t cells, data_blocks;
} HfVerifier;

static inline bool hf_verifier_goes_on(const HfVerifier *verifier) {
    return !verifier->failure && !hf_findings_are_full(verifier->findings);
}

/* Takes over `fault`, and gives it the offset of `extent` unless it has one. */
void hf_verifier_report(HfVerifier *verifier, GError *fault, HfExtent extent, const char *rows);
