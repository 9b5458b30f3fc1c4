/* What a verification found. */
#pragma once

#include "format/block.h"
#include "store/store.h"

enum { HF_MAX_FAULTS = 10000 };

/* Start one as {0}. */
struct HfFindings {
    uint64_t files, blocks, cells, unchecked_blocks; /* the last have no checksums */
    uint64_t logs, log_entries, log_cells;
    uint64_t mob_references; /* cells whose values are elsewhere, and are yet to be checked */
    uint64_t fault_count;
    bool names_files; /* for a store of several */

    const char *advice; /* what to do about the faults to come; a check sets it before it looks */

    /* Sets of strings, for a root; else NULL. */
    GHashTable *checked_paths, *lines;

    HfBuffer faults, notes;
    GArray *damage; /* of HfExtent; NULL if there is none */
};

void hf_findings_clear(HfFindings *findings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfFindings, hf_findings_clear)

/* In a root, each fault ends in its advice. What its tables share is checked once, and said once. */
void hf_findings_begin_root(HfFindings *findings);

/* Past this there is no point in looking further. */
static inline bool hf_findings_are_full(const HfFindings *findings) {
    return findings->fault_count >= HF_MAX_FAULTS;
}

/* Adds a fault that spoils `size` bytes at its offset. `rows` says which rows it affects. */
void hf_findings_add(HfFindings *findings, const GError *fault, uint64_t size, const char *rows);

/* Adds a line that is no fault. */
void hf_findings_note(HfFindings *findings, const char *text);

/* "rows FROM to TO" for a range, which the caller frees. */
char *hf_describe_rows(HfRange range);

/* Appends "ok ..." if all was well, else one line a fault; and then any notes. */
void hf_put_findings(HfBuffer *out, const HfFindings *findings);
