/* Checks a whole file, reading every block from the disk and not from the cache. */
#pragma once

#include "file/file.h"
#include "verify/findings.h"

/* Fails only where it cannot judge: a missing key or codec, or a failing source. */
bool hf_file_verify(HfFile *file, HfFindings *findings, GError **error);

/* The rest is shared by the two passes. */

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

/* Follows the index to every cell: key order, separators, and the Bloom filters against every key. */
void hf_verify_cells(HfVerifier *verifier);
