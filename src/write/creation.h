/* Makes an HFile, or a bulk-load folder, from cells in any order.
 *
 * It hopes that they are sorted, and writes them straight to the output. If one is not, or has tags or a
 * sequence id that the file so far has no room for, that file becomes the first run of a merge sort. The
 * files of a bulk load are read back into the sort instead. One thread at a time may use a creation. */
#pragma once

#include "write/options.h"

typedef struct HfCreation HfCreation;

/* Borrows the context and the settled options. The context must know their master key, to read the runs back.
 */
HfCreation *hf_creation_new(HfContext *context, const char *path, const HfWriteOptions *options,
                            GError **error);

/* Leaves nothing behind unless it was committed. */
void hf_creation_free(HfCreation *creation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfCreation, hf_creation_free)

/* An HfCellSink. A refused cell is HF_ERROR_INVALID, and does no harm. After any other failure, only free it.
 */
bool hf_creation_add(void *creation, const HfCell *cell, GError **error);

/* Writes all but does not yet flush it or give it its name; hf_creation_commit() does so. */
bool hf_creation_finish(HfCreation *creation, GError **error);
bool hf_creation_commit(HfCreation *creation, GError **error);
