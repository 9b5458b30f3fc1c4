#include "remote/windows.h"

#include "base/cancel.h"

enum {
    MAX_TOTAL_SIZE = 64 << 20, /* more would not save requests */
    MAX_COUNT = 512,
    MAX_SIZE = 16 << 20,
    FIRST_SCAN_SIZE = 1 << 20,
    GROWTH = 4,
    LATEST_COUNT = 3,
    READS_BEFORE_SCAN = 3, /* the reads of a get could pass for a run of three */
    MAX_GAP = 512 << 10,   /* a scan steps over index and Bloom blocks */
};

typedef struct {
    const HfSource *source;
    uint64_t start, size;
    uint64_t reached; /* the end of the latest read */
    unsigned run;     /* the windows before it that it goes on from */
    uint64_t made, used;
    bool is_loading;
    HfBuffer bytes;
} Window;

struct HfWindows {
    HfFetchFunction *fetch;
    HfBudget *budget;
    uint64_t allowance;
    pthread_mutex_t lock;
    pthread_cond_t loaded;
    GQueue all; /* the latest used first */
    uint64_t clock;
};

HfWindows *hf_windows_new(HfFetchFunction *fetch, HfBudget *budget) {
    HfWindows *windows = g_new(HfWindows, 1);
    *windows = (HfWindows){fetch, budget,
                           .allowance = MIN(hf_budget_allowance(budget, HF_FOR_REMOTE), MAX_TOTAL_SIZE)};
    pthread_mutex_init(&windows->lock, NULL);
    pthread_cond_init(&windows->loaded, NULL);
    return windows;
}

static Window *window_at(const GList *link) {
    return link->data;
}

static void drop(HfWindows *windows, GList *link) {
    hf_budget_return(windows->budget, HF_FOR_REMOTE, window_at(link)->size);
    hf_buffer_clear(&window_at(link)->bytes);
    g_free(link->data);
    g_queue_delete_link(&windows->all, link);
}

void hf_windows_free(HfWindows *windows) {
    while (windows->all.head)
        drop(windows, windows->all.head);
    pthread_cond_destroy(&windows->loaded);
    pthread_mutex_destroy(&windows->lock);
    g_free(windows);
}

void hf_windows_forget(HfWindows *windows, const HfSource *source) {
    HF_LOCK(&windows->lock);
    for (GList *link = windows->all.head, *next; link; link = next) {
        next = link->next;
        if (window_at(link)->source == source)
            drop(windows, link);
    }
}

static GList *add(HfWindows *windows, Window window) {
    hf_budget_take(windows->budget, HF_FOR_REMOTE, window.size);
    for (GList *link = windows->all.tail, *newer;
         link &&
         (windows->budget->used[HF_FOR_REMOTE] > windows->allowance || windows->all.length >= MAX_COUNT);
         link = newer) {
        newer = link->prev;
        if (!window_at(link)->is_loading)
            drop(windows, link);
    }
    window.made = window.used = ++windows->clock;
    g_queue_push_head(&windows->all, g_memdup2(&window, sizeof window));
    return windows->all.head;
}

void hf_windows_add(HfWindows *windows, HfSource *source, uint64_t offset, HfBuffer *bytes) {
    HF_LOCK(&windows->lock);
    hf_buffer_move(&window_at(add(windows, (Window){source, offset, bytes->size, .reached = offset}))->bytes,
                   bytes);
}

static GList *find_covering(const HfWindows *windows, const HfSource *source, uint64_t offset, size_t size) {
    GList *link = windows->all.head;
    while (link && !(window_at(link)->source == source && window_at(link)->start <= offset &&
                     offset + size <= window_at(link)->start + window_at(link)->size))
        link = link->next;
    return link;
}

/* Only a file's latest windows may be followed at a distance. Among hundreds, any read would be near one. */
static GList *find_preceding(const HfWindows *windows, const HfSource *source, uint64_t offset) {
    unsigned age = 0;
    for (GList *link = windows->all.head; link; link = link->next) {
        const Window *window = window_at(link);
        if (window->source != source)
            continue;
        if (window->start <= offset && offset <= window->reached + (age < LATEST_COUNT ? MAX_GAP : 0))
            return link;
        age++;
    }
    return NULL;
}

/* Scans that run side by side, as in a merge, share the budget, or they would evict one another's windows. */
static uint64_t scan_size(const HfWindows *windows, const Window *before) {
    uint64_t scans = 2; /* this one, and a share to spare */
    for (const GList *link = windows->all.head; link && window_at(link)->used > before->made;
         link = link->next)
        scans += window_at(link) != before && window_at(link)->run >= READS_BEFORE_SCAN;
    return MIN(CLAMP(before->size * GROWTH, FIRST_SCAN_SIZE, MAX_SIZE), windows->allowance / scans);
}

static GList *plan(HfWindows *windows, const HfSource *source, uint64_t offset, size_t size) {
    Window window = {source, offset, size, .reached = offset + size, .is_loading = true};
    GList *before = find_preceding(windows, source, offset);
    window.run = before ? MIN(window_at(before)->run + 1, READS_BEFORE_SCAN) : 0;
    if (window.run == READS_BEFORE_SCAN) {
        window.size = MAX(size, MIN(scan_size(windows, window_at(before)), source->stat.size - offset));
        /* Its last blocks may yet be wanted by another thread, so it stays, but is the first to go. */
        g_queue_unlink(&windows->all, before);
        g_queue_push_tail_link(&windows->all, before);
    }
    return add(windows, window);
}

/* Call it with the lock held. It lets go meanwhile. What lies ahead may be unreadable, and must not fail a
 * read of the `needed` bytes. */
static bool load(HfWindows *windows, HfSource *source, GList *link, size_t needed, GError **error) {
    Window *window = window_at(link);
    g_auto(HfBuffer) bytes = {0};
    pthread_mutex_unlock(&windows->lock);
    bool ok = (window->size > needed && windows->fetch(source, window->start, window->size, &bytes, NULL)) ||
              windows->fetch(source, window->start, needed, &bytes, error);
    pthread_mutex_lock(&windows->lock);
    pthread_cond_broadcast(&windows->loaded);
    if (bytes.size < window->size)
        window->run = 0;
    hf_budget_return(windows->budget, HF_FOR_REMOTE, window->size - bytes.size);
    window->size = bytes.size;
    window->is_loading = false;
    hf_buffer_move(&window->bytes, &bytes);
    if (!ok)
        drop(windows, link);
    return ok;
}

bool hf_windows_read(HfWindows *windows, HfSource *source, uint64_t offset, size_t size, uint8_t *out,
                     GError **error) {
    HF_LOCK(&windows->lock);
    GList *link = NULL;
    while ((link = find_covering(windows, source, offset, size)) && window_at(link)->is_loading)
        if (!hf_cancel_wait(&windows->loaded, &windows->lock, error))
            return false;
    if (!link && !load(windows, source, link = plan(windows, source, offset, size), size, error))
        return false;
    Window *window = window_at(link);
    memcpy(out, window->bytes.data + (offset - window->start), size);
    window->reached = MAX(window->reached, offset + size);
    window->used = ++windows->clock;
    g_queue_unlink(&windows->all, link);
    g_queue_push_head_link(&windows->all, link);
    if (window->size > MAX_SIZE)
        drop(windows, link);
    return true;
}
