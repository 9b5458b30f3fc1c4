#include "context/cache.h"

#include "base/lock.h"

enum {
    INDEX_ONLY_BUDGET = 2 << 20,
    MAX_SHARDS = 16,
    MIN_SHARD_BUDGET =
        32 << 20, /* a block larger than a shard is never kept, so a small cache is not split */
};

typedef struct {
    GQueue blocks; /* next to come up for eviction first */
    uint64_t bytes;
} Tier;

typedef struct {
    pthread_mutex_t lock;
    GHashTable *blocks;
    Tier data, structure;
    uint64_t hits, misses;
} Shard;

struct HfCache {
    HfBudget *budget;
    size_t shard_count;
    Shard shards[MAX_SHARDS];
};

HfBlock *hf_block_new(uint8_t *memory, size_t size) {
    HfBlock *block = g_new0(HfBlock, 1);
    atomic_init(&block->references, 1);
    block->memory = memory;
    block->charge = sizeof *block + size;
    block->link.data = block;
    return block;
}

HfBlock *hf_block_ref(HfBlock *block) {
    hf_references_add(&block->references);
    return block;
}

void hf_block_unref(HfBlock *block) {
    if (!hf_references_drop(&block->references))
        return;
    g_free(block->cells);
    g_free(block->hints);
    g_free(block->packed);
    g_free(block->memory);
    g_free(block);
}

static guint hash_block(const void *data) {
    const HfBlock *block = data;
    return (guint)((block->offset + (block->file_id << 40)) * 0x9E3779B97F4A7C15 >> 32);
}

static gboolean is_same_block(const void *left, const void *right) {
    const HfBlock *a = left, *b = right;
    return a->offset == b->offset && a->file_id == b->file_id;
}

HfCache *hf_cache_new(HfBudget *budget) {
    HfCache *cache = g_new0(HfCache, 1);
    cache->budget = budget;
    cache->shard_count = CLAMP(budget->limit / MIN_SHARD_BUDGET, 1, MAX_SHARDS);
    for (size_t i = 0; i < cache->shard_count; i++) {
        pthread_mutex_init(&cache->shards[i].lock, NULL);
        cache->shards[i].blocks =
            g_hash_table_new_full(hash_block, is_same_block, (GDestroyNotify)hf_block_unref, NULL);
    }
    return cache;
}

void hf_cache_free(HfCache *cache) {
    for (size_t i = 0; i < cache->shard_count; i++) {
        g_hash_table_unref(cache->shards[i].blocks);
        pthread_mutex_destroy(&cache->shards[i].lock);
    }
    g_free(cache);
}

static Shard *shard_of(HfCache *cache, const HfBlock *block) {
    return &cache->shards[(hash_block(block) >> 16) % cache->shard_count];
}

static Tier *tier_of(Shard *shard, const HfBlock *block) {
    return hf_block_is_data(block->type) || block->type == HF_BLOCK_META ? &shard->data : &shard->structure;
}

HfBlock *hf_cache_find(HfCache *cache, uint64_t file_id, uint64_t offset) {
    HfBlock wanted = {.file_id = file_id, .offset = offset};
    Shard *shard = shard_of(cache, &wanted);
    HF_LOCK(&shard->lock);
    HfBlock *block = g_hash_table_lookup(shard->blocks, &wanted);
    if (!block) {
        shard->misses++;
        return NULL;
    }
    shard->hits++;
    block->was_hit = true;
    return hf_block_ref(block);
}

/* CLOCK eviction: a block that was hit gets a second chance. That comes close to evicting the least recently
 * used, and spares a hit the cost of moving its block in a list. */
static void evict_one(HfCache *cache, Shard *shard, Tier *tier) {
    HfBlock *oldest = g_queue_pop_head_link(&tier->blocks)->data;
    for (; oldest->was_hit; oldest = g_queue_pop_head_link(&tier->blocks)->data) {
        oldest->was_hit = false;
        g_queue_push_tail_link(&tier->blocks, &oldest->link);
    }
    tier->bytes -= oldest->charge;
    hf_budget_return(cache->budget, HF_FOR_BLOCKS, oldest->charge);
    g_hash_table_remove(shard->blocks, oldest);
}

static uint64_t shard_allowance(const HfCache *cache) {
    return cache->budget->limit ? hf_budget_allowance(cache->budget, HF_FOR_BLOCKS) / cache->shard_count
                                : INDEX_ONLY_BUDGET;
}

static void count_bytes(HfCache *cache, Tier *tier, size_t size) {
    tier->bytes += size;
    hf_budget_take(cache->budget, HF_FOR_BLOCKS, size);
}

/* Index and Bloom blocks serve many lookups each, so they stay; but they must leave data blocks some room. */
static void make_room(HfCache *cache, Shard *shard, uint64_t budget, size_t size) {
    while (shard->data.bytes + shard->structure.bytes + size > budget)
        evict_one(cache, shard,
                  shard->structure.bytes > budget / 4 * 3 || !shard->data.bytes ? &shard->structure
                                                                                : &shard->data);
}

void hf_cache_add(HfCache *cache, HfBlock *block) {
    Shard *shard = shard_of(cache, block);
    uint64_t allowance = shard_allowance(cache);
    HF_LOCK(&shard->lock);
    if (block->charge > allowance ||
        (!hf_cache_keeps_data(cache->budget) && tier_of(shard, block) == &shard->data) ||
        g_hash_table_contains(shard->blocks, block))
        return;
    make_room(cache, shard, allowance, block->charge);
    g_hash_table_add(shard->blocks, hf_block_ref(block));
    g_queue_push_tail_link(&tier_of(shard, block)->blocks, &block->link);
    count_bytes(cache, tier_of(shard, block), block->charge);
}

void hf_cache_charge(HfCache *cache, HfBlock *block, size_t size) {
    Shard *shard = shard_of(cache, block);
    HF_LOCK(&shard->lock);
    if (g_hash_table_lookup(shard->blocks, block) != block)
        return;
    block->charge += size;
    count_bytes(cache, tier_of(shard, block), size);
    make_room(cache, shard, shard_allowance(cache), 0);
}

void hf_cache_add_hints(HfCache *cache, HfBlock *block, uint32_t count, HfRowGetter *get, const void *data) {
    size_t size = 0;
    HfRowHints *hints = hf_row_hints_new(count, get, data, &size), *none = NULL;
    if (hints && atomic_compare_exchange_strong(&block->hints, &none, hints))
        hf_cache_charge(cache, block, size);
    else
        g_free(hints);
}

HfCacheStats hf_cache_stats(HfCache *cache) {
    HfCacheStats stats = {0};
    for (size_t i = 0; i < cache->shard_count; i++) {
        Shard *shard = &cache->shards[i];
        HF_LOCK(&shard->lock);
        stats.hits += shard->hits;
        stats.misses += shard->misses;
        stats.bytes += shard->data.bytes + shard->structure.bytes;
    }
    return stats;
}
