#include "context/cache.h"

enum { BLOCK_SIZE = 10000, BUDGET = 45000 }; /* room for four */

static void add(HfCache *cache, uint64_t offset, HfBlockType type) {
    g_autoptr(HfBlock) block = hf_block_new(g_malloc(BLOCK_SIZE), BLOCK_SIZE);
    block->offset = offset;
    block->type = type;
    hf_cache_add(cache, block);
}

static bool has(HfCache *cache, uint64_t offset) {
    g_autoptr(HfBlock) block = hf_cache_find(cache, 0, offset);
    return block != NULL;
}

static void test_least_recently_used_goes(void) {
    HfBudget budget = {.limit = BUDGET};
    HfCache *cache = hf_cache_new(&budget);
    for (uint64_t offset = 0; offset < 4; offset++)
        add(cache, offset, HF_BLOCK_DATA);
    g_assert_true(has(cache, 0));
    add(cache, 4, HF_BLOCK_DATA);
    g_assert_true(has(cache, 0) && !has(cache, 1) && has(cache, 2));
    g_assert_cmpuint(hf_cache_stats(cache).bytes, <=, BUDGET);
    hf_cache_free(cache);
}

static void test_index_outlives_data_but_leaves_room(void) {
    HfBudget budget = {.limit = BUDGET};
    HfCache *cache = hf_cache_new(&budget);
    for (uint64_t offset = 0; offset < 10; offset++)
        add(cache, offset, HF_BLOCK_LEAF_INDEX);
    for (uint64_t offset = 10; offset < 99; offset++)
        add(cache, offset, HF_BLOCK_DATA);
    g_assert_true(has(cache, 9) && has(cache, 98));
    hf_cache_free(cache);
}

static void test_held_block_outlives_eviction(void) {
    HfBudget budget = {.limit = BUDGET};
    HfCache *cache = hf_cache_new(&budget);
    add(cache, 7, HF_BLOCK_DATA);
    g_autoptr(HfBlock) held = hf_cache_find(cache, 0, 7);
    hf_cache_charge(cache, held, BUDGET);
    g_assert_false(has(cache, 7));
    g_assert_cmpuint(hf_cache_stats(cache).bytes, ==, 0);
    hf_cache_free(cache);
    g_assert_cmpuint(held->offset, ==, 7);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/cache/least-recently-used-goes", test_least_recently_used_goes);
    g_test_add_func("/cache/index-outlives-data-but-leaves-room", test_index_outlives_data_but_leaves_room);
    g_test_add_func("/cache/held-block-outlives-eviction", test_held_block_outlives_eviction);
    return g_test_run();
}
