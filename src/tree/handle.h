/* Reading a file of the tree, from any offset. */
#pragma once

#include "tree/node.h"

/* An open file, for one thread at a time. */
typedef struct HfHandle HfHandle;

HfHandle *hf_handle_new(HfNode *file);
void hf_handle_free(HfHandle *handle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfHandle, hf_handle_free)

/* Sets `bytes`, valid until the next read, to at most `size` bytes; to none only at the end. A file that was
 * not exact when it was opened may give fewer before its end: it gives all that precedes a fault, and fails
 * on the next read. */
bool hf_handle_read(HfHandle *handle, uint64_t offset, size_t size, HfSlice *bytes, GError **error);
