/* Which tables and snapshots keep a root's files alive. */
#pragma once

#include "root/root.h"

/* Appends a line for each: its path in the tree, the bytes of the files that it reads, and those of the files
 * that no other does. One that cannot be listed is reported to the context, and has - for both. */
bool hf_put_root_usage(HfBuffer *out, HfRoot *root, GError **error);
