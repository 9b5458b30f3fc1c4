/* Keeps things that are costly to open and can be opened again, such as files, within the budget.
 *
 * Each belongs to a slot in whatever stands for it while it is closed. Users pin it. Once nobody does, it
 * stays until room is needed, and the one that was used longest ago goes first. Any thread may call these
 * functions. */
#pragma once

#include "base/budget.h"
#include "base/error.h"

typedef struct HfPool HfPool;
typedef struct HfPooled HfPooled;

/* Start one as {0}. It must not move while it is in use. */
typedef struct {
    HfPooled *item; /* whoever has pinned it may read this */
    bool is_opening;
} HfPoolSlot;

/* The first member of each thing in the pool. */
struct HfPooled {
    size_t size;
    void (*free)(HfPooled *item); /* any thread may call it, and the slot may be gone by then */

    /* Private. */
    HfPool *pool;
    HfPoolSlot *slot;
    unsigned pins;
    GList link;
};

HfPool *hf_pool_new(HfBudget *budget);

/* Every slot must have been cleared. */
void hf_pool_free(HfPool *pool);

/* Returns a new thing with `size` and `free` set. For one slot, only one call runs at a time. */
typedef HfPooled *HfPoolOpener(void *data, GError **error);

/* Gives the slot's item, and opens it if it is closed. A wait for another thread to do so can be cancelled.
 */
HfPooled *hf_pool_pin(HfPool *pool, HfPoolSlot *slot, HfPoolOpener *open, void *data, GError **error);
void hf_pool_unpin(HfPooled *item);

/* Frees the slot's item, which nobody may have pinned. */
void hf_pool_clear_slot(HfPool *pool, HfPoolSlot *slot);
