/* Which size a process is told for a costly stream. The exact one takes a scan, which is made only for a
 * process whose requests show that it will go by the size:
 *
 *     open, then fstat (cat, head)                     0, and it reads to the end
 *     stat by name (cp, tar FILE), or a seek to the end  the exact size
 *     stat after opening the folder (ls -l, du)        an estimate
 *     open after it was given the estimate (tar DIR)   the exact size, from then on
 *
 * Whatever cannot be told for certain counts as a stat by name, which may be slow but is never wrong. Any
 * thread may call these functions. */
#pragma once

#include "inodes.h"

typedef struct Sizes Sizes;

Sizes *sizes_new(void);
void sizes_free(Sizes *sizes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sizes, sizes_free)

void sizes_note_listing(Sizes *sizes, const HfNode *folder, pid_t thread);

/* The rest are for a node that has only an estimate. */

/* Chooses the size for a getattr request, and may scan for it. `is_seek` if the request names an open file.
 */
bool sizes_choose(Sizes *sizes, const Inode *inode, pid_t thread, bool is_seek, uint64_t *size,
                  GError **error);

/* Notes that `opening`, which may be any address that is unique to it, has begun. This too may scan. */
bool sizes_note_open(Sizes *sizes, const Inode *inode, pid_t thread, const void *opening, GError **error);
void sizes_note_release(Sizes *sizes, const void *opening);
