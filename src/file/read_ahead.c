#include "file/read_ahead.h"

#include "base/jobs.h"

enum { CAPACITY = 32, MAX_WAITING_BYTES = 4 << 20 };

typedef struct {
    HfExtent extent;
    HfBlock *block;
} Slot;

struct HfReadAhead {
    HfIndexWalk walk; /* on the next block to plan */
    const HfKey *until;
    bool has_more;
    HfJobs *jobs;
    atomic_size_t waiting_bytes;
    Slot slots[CAPACITY];
};

static void load(void *data, size_t number) {
    HfReadAhead *ahead = data;
    Slot *slot = &ahead->slots[number];
    if (ahead->waiting_bytes >= MAX_WAITING_BYTES)
        return;
    slot->block = hf_file_block(ahead->walk.file, slot->extent, HF_BLOCK_DATA, HF_READ_BULK, NULL);
    ahead->waiting_bytes += slot->block ? slot->block->content.size : 0;
}

static bool step(HfReadAhead *ahead) {
    HfKey next;
    return hf_index_walk_next_key(&ahead->walk, &next) &&
           (!ahead->until || hf_key_compare(ahead->walk.file->store.order, &next, ahead->until) < 0) &&
           hf_index_walk_step(&ahead->walk, HF_FORWARD, NULL);
}

/* As many blocks are planned as would fit if all were of `usual_size`. */
static void plan(HfReadAhead *ahead, size_t usual_size) {
    size_t wanted = CLAMP(MAX_WAITING_BYTES / (usual_size + 1), 2, CAPACITY);
    for (; ahead->has_more && hf_jobs_count(ahead->jobs) < wanted; ahead->has_more = step(ahead)) {
        ahead->slots[hf_jobs_free_slot(ahead->jobs)].extent = hf_index_walk_entry(&ahead->walk)->extent;
        hf_jobs_submit(ahead->jobs);
    }
}

/* glibc gives free memory back to the kernel once it is twice the largest allocation ever freed (mallopt(3)).
 * With only blocks to go by, it would do so each time the ring empties, and halve the speed of a scan. */
static void keep_freed_blocks(void) {
    g_free(g_malloc(MAX_WAITING_BYTES / 2));
}

HfReadAhead *hf_read_ahead_new(const HfIndexWalk *walk, const HfKey *until) {
    if (hf_core_count() < 2)
        return NULL;
    keep_freed_blocks();
    HfReadAhead *ahead = g_new(HfReadAhead, 1);
    *ahead = (HfReadAhead){.until = until, .has_more = true, .jobs = hf_jobs_new(CAPACITY, 1, load, ahead)};
    hf_index_walk_copy(&ahead->walk, walk);
    plan(ahead, hf_index_walk_entry(walk)->extent.size);
    return ahead;
}

void hf_read_ahead_free(HfReadAhead *ahead) {
    hf_jobs_free(ahead->jobs);
    for (size_t i = 0; i < CAPACITY; i++)
        g_clear_pointer(&ahead->slots[i].block, hf_block_unref);
    hf_index_walk_clear(&ahead->walk);
    g_free(ahead);
}

HfBlock *hf_read_ahead_take(HfReadAhead *ahead, uint64_t offset) {
    if (!hf_jobs_count(ahead->jobs))
        return NULL;
    Slot *slot = &ahead->slots[hf_jobs_collect(ahead->jobs)];
    g_autoptr(HfBlock) block = g_steal_pointer(&slot->block);
    ahead->waiting_bytes -= block ? block->content.size : 0;
    plan(ahead, block ? block->content.size : MAX_WAITING_BYTES);
    return block && block->offset == offset ? g_steal_pointer(&block) : NULL;
}
