#include "context/pool.h"

#include "base/cancel.h"
#include "base/lock.h"

/* However small the budget, a few things stay, or each lookup would open its files anew. */
enum { LEAST_IDLE_COUNT = 16, LEAST_IDLE_SIZE = 2 << 20 };

struct HfPool {
    HfBudget *budget;
    pthread_mutex_t lock; /* guards the slots too */
    pthread_cond_t opened;
    GQueue idle; /* the items that nobody has pinned, oldest first */
    uint64_t idle_size;
};

HfPool *hf_pool_new(HfBudget *budget) {
    HfPool *pool = g_new(HfPool, 1);
    *pool = (HfPool){.budget = budget};
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->opened, NULL);
    return pool;
}

void hf_pool_free(HfPool *pool) {
    pthread_cond_destroy(&pool->opened);
    pthread_mutex_destroy(&pool->lock);
    g_free(pool);
}

static void end_idling(HfPool *pool, HfPooled *item) {
    g_queue_unlink(&pool->idle, &item->link);
    pool->idle_size -= item->size;
}

/* The caller frees the item once it has let go of the lock, since an item may have slots of its own. */
static HfPooled *take_out(HfPool *pool, HfPooled *item) {
    end_idling(pool, item);
    hf_budget_return(pool->budget, HF_FOR_FILES, item->size);
    item->slot->item = NULL;
    return item;
}

static HfPooled *take_out_excess(HfPool *pool) {
    HF_LOCK(&pool->lock);
    bool has_excess = pool->idle.length > LEAST_IDLE_COUNT && pool->idle_size > LEAST_IDLE_SIZE &&
                      pool->budget->used[HF_FOR_FILES] > hf_budget_allowance(pool->budget, HF_FOR_FILES);
    return has_excess ? take_out(pool, pool->idle.head->data) : NULL;
}

/* Pins the slot's item. If it has none, `*item` is NULL and the caller must open it. */
static bool pin_or_claim(HfPool *pool, HfPoolSlot *slot, HfPooled **item, GError **error) {
    HF_LOCK(&pool->lock);
    while (slot->is_opening)
        if (!hf_cancel_wait(&pool->opened, &pool->lock, error))
            return false;
    *item = slot->item;
    slot->is_opening = !slot->item;
    if (slot->item && slot->item->pins++ == 0)
        end_idling(pool, slot->item);
    return true;
}

/* `item` is NULL if it would not open. */
static void end_opening(HfPool *pool, HfPoolSlot *slot, HfPooled *item) {
    if (item) {
        *item = (HfPooled){item->size, item->free, pool, slot, .pins = 1, .link.data = item};
        hf_budget_take(pool->budget, HF_FOR_FILES, item->size);
    }
    HF_LOCK(&pool->lock);
    *slot = (HfPoolSlot){.item = item};
    pthread_cond_broadcast(&pool->opened);
}

static void trim(HfPool *pool) {
    for (HfPooled *excess; (excess = take_out_excess(pool));)
        excess->free(excess);
}

HfPooled *hf_pool_pin(HfPool *pool, HfPoolSlot *slot, HfPoolOpener *open, void *data, GError **error) {
    HfPooled *item = NULL;
    if (!pin_or_claim(pool, slot, &item, error) || item)
        return item;
    item = open(data, error);
    end_opening(pool, slot, item);
    trim(pool);
    return item;
}

/* Returns whether that was the last pin. */
static bool drop_pin(HfPool *pool, HfPooled *item) {
    HF_LOCK(&pool->lock);
    if (--item->pins)
        return false;
    g_queue_push_tail_link(&pool->idle, &item->link);
    pool->idle_size += item->size;
    return true;
}

void hf_pool_unpin(HfPooled *item) {
    HfPool *pool = item->pool;
    if (drop_pin(pool, item))
        trim(pool);
}

void hf_pool_clear_slot(HfPool *pool, HfPoolSlot *slot) {
    pthread_mutex_lock(&pool->lock);
    HfPooled *item = slot->item ? take_out(pool, slot->item) : NULL;
    pthread_mutex_unlock(&pool->lock);
    if (item)
        item->free(item);
}
