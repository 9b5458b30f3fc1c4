/* A position in a file's block index: one entry on each level, from the root down. */
#pragma once

#include "base/limits.h"
#include "file/file.h"

typedef struct {
    HfBlock *block; /* a reference, but for the root's, which the file holds */
    HfIndex index;
    uint32_t position;
    HfIndexEntry entry;
} HfIndexLevel;

typedef enum { HF_BACKWARD = -1, HF_FORWARD = 1 } HfDirection;

typedef struct {
    HfFile *file;
    unsigned depth;  /* the levels to walk: all of them for data blocks, fewer for index blocks */
    unsigned loaded; /* the levels that have an entry; fewer than `depth` after a failure */
    unsigned held;
    HfIndexLevel levels[HF_MAX_INDEX_LEVELS];
} HfIndexWalk;

/* Walks to data blocks. The root must be sound and, for any move, not empty. */
void hf_index_walk_init(HfIndexWalk *walk, HfFile *file);
void hf_index_walk_copy(HfIndexWalk *copy, const HfIndexWalk *walk);
void hf_index_walk_clear(HfIndexWalk *walk);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfIndexWalk, hf_index_walk_clear)

/* To the first block that can hold a cell at or after `key`; to the first of all for NULL. */
bool hf_index_walk_seek(HfIndexWalk *walk, const HfKey *key, GError **error);

/* To the last block that can hold a cell before `key`, or else to the first; to the last of all for NULL. */
bool hf_index_walk_seek_before(HfIndexWalk *walk, const HfKey *key, GError **error);

bool hf_index_walk_can_step(const HfIndexWalk *walk, HfDirection direction);

/* After a failure, another step leads past the index block that failed. */
bool hf_index_walk_step(HfIndexWalk *walk, HfDirection direction, GError **error);

static inline const HfIndexEntry *hf_index_walk_entry(const HfIndexWalk *walk) {
    return &walk->levels[walk->loaded - 1].entry;
}

/* The current entry's key, and the next one's, which takes no read. False if there is none or it is
 * malformed. A key is a separator: no later than its block's first cell, no earlier than the last cell
 * before, and maybe no stored key. */
bool hf_index_walk_key(const HfIndexWalk *walk, HfKey *key);
bool hf_index_walk_next_key(const HfIndexWalk *walk, HfKey *key);

/* The type of the blocks that the entries of `level` point to. */
HfBlockType hf_index_child_type(const HfFile *file, unsigned level);

/* The key at which HBase would split the file. HF_ERROR_NOT_FOUND in an empty one. */
bool hf_file_mid_key(HfFile *file, HfKeyCopy *key, GError **error);

/* Stands `decoder` on the file's first cell, which shows the encoding that is really in use. In an empty file
 * `*block` stays NULL, and the encoding is the one that the file info names. */
bool hf_file_first_block(HfFile *file, HfBlock **block, HfDecoder *decoder, GError **error);
