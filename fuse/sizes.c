#include "sizes.h"

#include "process.h"
#include "tree/size.h"

/* Old notes make way for new ones. Without its note a process pays for a scan, or is left with the estimate.
 */
enum { LISTINGS_KEPT = 256, ESTIMATES_KEPT = 65536, LISTING_MICROSECONDS = 10 * G_USEC_PER_SEC };

typedef struct {
    const HfNode *folder; /* only compared, so it need not exist any more */
    pid_t process;
    int64_t time;
} Listing;

typedef struct {
    uint64_t file; /* its inode number, which outlasts the inode */
    int64_t process;
} Use;

struct Sizes {
    pthread_mutex_t lock;
    Listing listings[LISTINGS_KEPT];
    size_t listing_count;
    GHashTable *openings;  /* from an opening to its Use */
    GHashTable *estimates; /* the set of each Use that was given the estimate */
    GQueue estimate_order; /* the same, oldest first */
};

static guint use_hash(const void *data) {
    const Use *use = data;
    return (guint)(use->file + (uint64_t)use->process);
}

static gboolean use_equal(const void *a, const void *b) {
    return memcmp(a, b, sizeof(Use)) == 0;
}

Sizes *sizes_new(void) {
    Sizes *sizes = g_new0(Sizes, 1);
    pthread_mutex_init(&sizes->lock, NULL);
    sizes->openings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    sizes->estimates = g_hash_table_new_full(use_hash, use_equal, g_free, NULL);
    return sizes;
}

void sizes_free(Sizes *sizes) {
    g_queue_clear(&sizes->estimate_order);
    g_hash_table_unref(sizes->estimates);
    g_hash_table_unref(sizes->openings);
    pthread_mutex_destroy(&sizes->lock);
    g_free(sizes);
}

static bool has_streams(const HfNode *folder) {
    for (const HfChild *child = folder->class->children; child && child->name; child++)
        if (child->class->sizing == HF_SIZE_SCANNED)
            return true;
    return false;
}

void sizes_note_listing(Sizes *sizes, const HfNode *folder, pid_t thread) {
    if (!has_streams(folder))
        return;
    Listing listing = {folder, process_of(thread), g_get_monotonic_time()};
    HF_LOCK(&sizes->lock);
    sizes->listings[sizes->listing_count++ % LISTINGS_KEPT] = listing;
}

static bool is_listing(Sizes *sizes, const HfNode *folder, pid_t process) {
    int64_t earliest = g_get_monotonic_time() - LISTING_MICROSECONDS;
    HF_LOCK(&sizes->lock);
    for (const Listing *listing = sizes->listings; listing < sizes->listings + LISTINGS_KEPT; listing++)
        if (listing->folder == folder && listing->process == process && listing->time > earliest)
            return true;
    return false;
}

static gboolean is_opening_for(G_GNUC_UNUSED void *opening, void *use, void *wanted) {
    return use_equal(use, wanted);
}

/* All processes of another PID namespace are 0 to us. There an open explains only the next fstat, since a
 * later one may be somebody else's stat. */
static bool take_opening(Sizes *sizes, Use use) {
    HF_LOCK(&sizes->lock);
    Use *found = g_hash_table_find(sizes->openings, is_opening_for, &use);
    if (found && !found->process)
        found->process = -1;
    return found != NULL;
}

static void note_estimate(Sizes *sizes, Use use) {
    HF_LOCK(&sizes->lock);
    if (g_hash_table_contains(sizes->estimates, &use))
        return;
    g_queue_push_tail(&sizes->estimate_order, g_memdup2(&use, sizeof use));
    g_hash_table_add(sizes->estimates, g_queue_peek_tail(&sizes->estimate_order));
    if (sizes->estimate_order.length > ESTIMATES_KEPT)
        g_hash_table_remove(sizes->estimates, g_queue_pop_head(&sizes->estimate_order));
}

static bool was_given_estimate(Sizes *sizes, Use use) {
    HF_LOCK(&sizes->lock);
    return g_hash_table_contains(sizes->estimates, &use);
}

bool sizes_choose(Sizes *sizes, const Inode *inode, pid_t thread, bool is_seek, uint64_t *size,
                  GError **error) {
    pid_t process = process_of(thread);
    Use use = {inode->number, process};
    /* The kernel does not wait for us to hear of a close, so the stat that follows one can overtake it. */
    bool is_open = !is_seek && take_opening(sizes, use) && !process_has_closed(process, inode->name);
    if (is_open || process_is_opening(thread)) {
        *size = 0;
        return true;
    }
    if (!is_seek && is_listing(sizes, inode->folder, process))
        note_estimate(sizes, use);
    else if (!hf_node_measure(inode->node, error))
        return false;
    *size = hf_node_size(inode->node);
    return true;
}

bool sizes_note_open(Sizes *sizes, const Inode *inode, pid_t thread, const void *opening, GError **error) {
    Use use = {inode->number, process_of(thread)};
    if (was_given_estimate(sizes, use))
        return hf_node_measure(inode->node, error);
    HF_LOCK(&sizes->lock);
    g_hash_table_insert(sizes->openings, (void *)opening, g_memdup2(&use, sizeof use));
    return true;
}

void sizes_note_release(Sizes *sizes, const void *opening) {
    HF_LOCK(&sizes->lock);
    g_hash_table_remove(sizes->openings, opening);
}
