/* Verifies all that a tree holds: its one store, or each file in its folders. One thread uses it. */
#pragma once

#include "tree/node.h"
#include "verify/findings.h"

typedef struct {
    /* Called for each store that could be checked. `is_root` if it is the whole tree. It may end the work. */
    bool (*take_findings)(void *data, const char *path, bool is_root, const HfFindings *findings,
                          GError **error);

    /* Called for whatever could not be opened or checked. */
    void (*take_fault)(void *data, const GError *fault);
    void *data;

    /* These count up from tree to tree. */
    uint64_t checked_files, skipped_files;
    bool has_folders;
} HfVerification;

/* `path` is what the root is to be called. */
void hf_tree_verify(HfVerification *verification, HfNode *root, const char *path);
