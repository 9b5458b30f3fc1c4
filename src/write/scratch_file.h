/* Turns edits in any order into an HFile in the scratch space, as a flush would. One thread uses it. */
#pragma once

#include "store/store.h"

typedef struct HfScratchFile HfScratchFile;

HfScratchFile *hf_scratch_file_new(HfContext *context, HfOrder order);
void hf_scratch_file_free(HfScratchFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfScratchFile, hf_scratch_file_free)

/* Of cells with one key and one sequence id, only the last is kept. That settles an entry that writes a key
 * twice, and one that lies in two logs. */
bool hf_scratch_file_add(HfScratchFile *file, const HfCell *cell, GError **error);

/* `*store` stays NULL if there was no cell. */
bool hf_scratch_file_finish(HfScratchFile *file, HfStore **store, uint64_t *cell_count, GError **error);
