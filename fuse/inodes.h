/* The nodes that the kernel holds. Each lives until the kernel forgets it. Any thread may call these. */
#pragma once

#include "tree/node.h"

#include <fuse_lowlevel.h>

typedef struct Inode {
    HfNode *node;
    uint64_t number; /* st_ino: a hash of the path, so it is the same whenever the path is looked up */

    const HfNode *folder;
    uint64_t lookups;
    HfOnce first_open;
    atomic_bool is_size_final; /* the kernel has been given the size that it will keep */
    char name[];
} Inode;

typedef struct Inodes Inodes;

/* Takes over `root`. */
Inodes *inodes_new(HfNode *root);
void inodes_free(Inodes *inodes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inodes, inodes_free)

Inode *inodes_get(Inodes *inodes, fuse_ino_t id);
fuse_ino_t inode_id(const Inode *inode);
uint64_t inode_child_number(const Inode *folder, const char *name);

/* Counts one more lookup of a name. If the kernel holds that name already, it must get the same inode back,
 * or it would drop the old one from under whoever is in it. Otherwise adds `node`, or returns NULL if that is
 * NULL. */
Inode *inodes_hold(Inodes *inodes, const Inode *folder, const char *name, HfNode *node);

void inodes_forget(Inodes *inodes, fuse_ino_t id, uint64_t lookups);
