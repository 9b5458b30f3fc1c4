/* What the two passes over one file share. One thread uses it. */
#pragma once

#include "file/file.h"
#include "verify/findings.h"

typedef struct {
    HfFile *file;
    HfFindings *findings;
    GHashTable *faulty_offsets; /* a block is reported once, however many checks it fails */
    GError *failure;            /* what stopped the verification */

    /* From the pass over the cells. */
    bool saw_all_cells;
    uint64_t cells, data_blocks;
} HfVerifier;

static inline bool hf_verifier_goes_on(const HfVerifier *verifier) {
    return !verifier->failure && !hf_findings_are_full(verifier->findings);
}

/* Takes over `fault`, and gives it the offset of `extent` unless it has one. */
void hf_verifier_report(HfVerifier *verifier, GError *fault, HfExtent extent, const char *rows);
