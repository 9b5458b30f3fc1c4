#include "file/read_ahead.h"

#include "base/jobs.h"

enum { CAPACITY = 32, MAX_WAITING_BYTES = 4 << 20 };

typedef struct {
    HfExtent extent;
    size_t reserved; /* in the budget */
    HfBlock *block;
} Slot;

struct HfReadAhead {
    HfContext *context;
    HfIndexWalk walk; /* on the next block to plan */
    const HfKey *until;
    bool has_more;
    size_t block_size; /* that of the latest */
    HfJobs *jobs;
    atomic_size_t reserved_bytes, loaded_bytes;
    Slot slots[CAPACITY];
};

/* Blocks can turn out far larger than those before them, and the rest are then left to the scan. */
static void load(void *data, size_t number) {
    HfReadAhead *ahead = data;
    Slot *slot = &ahead->slots[number];
    if (ahead->loaded_bytes > 2 * ahead->reserved_bytes)
        return;
    slot->block = hf_file_block(ahead->walk.file, slot->extent, HF_BLOCK_DATA, HF_READ_BULK, NULL);
    ahead->loaded_bytes += slot->block ? slot->block->content.size : 0;
}

static bool step(HfReadAhead *ahead) {
    HfKey next;
    return hf_index_walk_next_key(&ahead->walk, &next) &&
           (!ahead->until || hf_key_compare(ahead->walk.file->order, &next, ahead->until) < 0) &&
           hf_index_walk_step(&ahead->walk, HF_FORWARD, NULL);
}

/* The scans that are under way share the allowance. Where it will not do for all, the first get two blocks.
 */
static void plan(HfReadAhead *ahead) {
    HfBudget *budget = &ahead->context->budget;
    size_t size = ahead->block_size + 1,
           share = hf_budget_allowance(budget, HF_FOR_READ_AHEAD) / ahead->context->scans_reading_ahead,
           wanted = CLAMP(MIN(share, MAX_WAITING_BYTES) / size, 2, CAPACITY);
    while (ahead->has_more && hf_jobs_count(ahead->jobs) < wanted &&
           hf_budget_try_take(budget, HF_FOR_READ_AHEAD, size)) {
        ahead->slots[hf_jobs_free_slot(ahead->jobs)] =
            (Slot){hf_index_walk_entry(&ahead->walk)->extent, size, NULL};
        ahead->reserved_bytes += size;
        hf_jobs_submit(ahead->jobs, wanted / 4);
        ahead->has_more = step(ahead);
    }
}

/* glibc gives free memory back to the kernel once it is twice the largest allocation ever freed (mallopt(3)).
 * With only blocks to go by, it would do so each time the ring empties, and halve the speed of a scan. */
static void keep_freed_blocks(void) {
    g_free(g_malloc(MAX_WAITING_BYTES / 2));
}

HfReadAhead *hf_read_ahead_new(const HfIndexWalk *walk, const HfKey *until, size_t block_size) {
    if (hf_core_count() < 2)
        return NULL;
    keep_freed_blocks();
    HfContext *context = walk->file->context;
    HfReadAhead *ahead = g_new(HfReadAhead, 1);
    *ahead = (HfReadAhead){.context = context,
                           .until = until,
                           .has_more = true,
                           .block_size = block_size,
                           .jobs = hf_jobs_new(context->workers, CAPACITY, 1, load, ahead)};
    context->scans_reading_ahead++;
    hf_index_walk_copy(&ahead->walk, walk);
    plan(ahead);
    return ahead;
}

void hf_read_ahead_free(HfReadAhead *ahead) {
    hf_jobs_free(ahead->jobs);
    for (size_t i = 0; i < CAPACITY; i++)
        g_clear_pointer(&ahead->slots[i].block, hf_block_unref);
    hf_budget_return(&ahead->context->budget, HF_FOR_READ_AHEAD, ahead->reserved_bytes);
    ahead->context->scans_reading_ahead--;
    hf_index_walk_clear(&ahead->walk);
    g_free(ahead);
}

static HfBlock *collect(HfReadAhead *ahead) {
    Slot *slot = &ahead->slots[hf_jobs_collect(ahead->jobs)];
    hf_budget_return(&ahead->context->budget, HF_FOR_READ_AHEAD, slot->reserved);
    if (slot->block) {
        ahead->block_size = slot->block->content.size;
        ahead->loaded_bytes -= ahead->block_size;
    }
    ahead->reserved_bytes -= slot->reserved;
    return g_steal_pointer(&slot->block);
}

HfBlock *hf_read_ahead_take(HfReadAhead *ahead, uint64_t offset) {
    g_autoptr(HfBlock) block = NULL;
    if (hf_jobs_count(ahead->jobs))
        block = collect(ahead);
    else if (ahead->has_more)
        ahead->has_more = step(ahead); /* past the block that the scan now loads itself */
    plan(ahead);
    return block && block->offset == offset ? g_steal_pointer(&block) : NULL;
}
