/* Decompressed blocks, and the one cache that holds them for all files. Any thread may call anything here. */
#pragma once

#include "base/budget.h"
#include "base/lock.h"
#include "context/row_hints.h"
#include "format/block.h"

typedef struct HfCellTable HfCellTable;

/* Never changes once loaded, but for the atomic members. A reference pins it, whether or not it is in the
 * cache. */
typedef struct {
    uint64_t file_id, offset, size;
    HfBlockType type;
    int64_t previous_offset;
    HfSlice content;

    _Atomic(HfCellTable *) cells; /* built once the block proves popular; one allocation */
    _Atomic(HfRowHints *) hints;  /* likewise */
    atomic_uint seek_count;
    atomic_bool agrees_with_index; /* its keys were found to agree with the index */

    /* Only in a block that one cursor has to itself: the bytes on disk, while its content is not all there.
     */
    uint8_t *packed;
    HfLz77 steps;

    /* Private. */
    HfReferences references;
    bool was_hit; /* found in the cache since it last came up for eviction */
    uint8_t *memory;
    size_t charge;
    GList link;
} HfBlock;

/* Takes over `memory`, an allocation of `size` bytes into which the content will point. */
HfBlock *hf_block_new(uint8_t *memory, size_t size);
HfBlock *hf_block_ref(HfBlock *block);
void hf_block_unref(HfBlock *block);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfBlock, hf_block_unref)

typedef struct HfCache HfCache;

typedef enum {
    HF_READ_POINTS, /* blocks are kept in the cache */
    HF_READ_BULK,   /* each data block is needed once, and is not kept */
} HfReadMode;

typedef struct {
    uint64_t hits, misses, bytes;
} HfCacheStats;

/* Borrows `budget`. A limit of 0 keeps no data blocks, but still a few index and Bloom blocks, as HBase does
 * for a family with BLOCKCACHE off. Without them a lookup would read three times as much. */
HfCache *hf_cache_new(HfBudget *budget);
void hf_cache_free(HfCache *cache);

static inline bool hf_cache_keeps_data(const HfBudget *budget) {
    return budget->limit > 0;
}

/* A new reference, or NULL. */
HfBlock *hf_cache_find(HfCache *cache, uint64_t file_id, uint64_t offset);

/* Offers a block. Those not used lately make way, data blocks before index and Bloom blocks. */
void hf_cache_add(HfCache *cache, HfBlock *block);

/* Counts `size` more bytes against a block, if it is in the cache. */
void hf_cache_charge(HfCache *cache, HfBlock *block, size_t size);

/* Gives a block its hints, if its rows allow. */
void hf_cache_add_hints(HfCache *cache, HfBlock *block, uint32_t count, HfRowGetter *get, const void *data);

HfCacheStats hf_cache_stats(HfCache *cache);
