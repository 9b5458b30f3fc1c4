#include "remote/windows.h"

#include "base/cancel.h"
#include "base/jobs.h"

enum {
    MAX_COUNT = 512,
    MAX_SIZE = 16 << 20,
    FIRST_SCAN_SIZE = 1 << 20,
    WORTHWHILE_SIZE = 4 << 20, /* with less, the wait for a request's first byte counts for much */
    MAX_CONNECTIONS = 4,
    GROWTH = 4,
    LATEST_COUNT = 3,
    READS_BEFORE_SCAN = 3, /* the reads of a get could pass for a run of three */
    MAX_GAP = 512 << 10,   /* a scan steps over index and Bloom blocks */
};

typedef struct {
    HfSource *source;
    uint64_t start, size;
    uint64_t reached, latest; /* the end of the furthest read, and of the last */
    unsigned run;             /* the windows before it that it goes on from */
    uint64_t made, used;
    bool is_loading;
    bool is_ahead;  /* of a scan, which has yet to reach it */
    bool is_passed; /* by its scan, though another thread may yet want its last blocks */
    atomic_bool is_unwanted;
    HfWindows *owner;
    HfBuffer bytes;
} Window;

struct HfWindows {
    HfFetchFunction *fetch;
    HfBudget *budget;
    uint64_t allowance;
    pthread_mutex_t lock;
    pthread_cond_t loaded;
    GQueue all;     /* the latest used first */
    uint64_t clock; /* it counts the bytes read */
};

HfWindows *hf_windows_new(HfFetchFunction *fetch, HfBudget *budget) {
    HfWindows *windows = g_new(HfWindows, 1);
    *windows = (HfWindows){fetch, budget,
                           .allowance = MIN(hf_budget_allowance(budget, HF_FOR_REMOTE), HF_MAX_FETCHED_SIZE)};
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

/* Those of one source, or of all. False if none is loading. */
static bool call_off_loading(HfWindows *windows, const HfSource *source) {
    bool is_found = false;
    for (const GList *link = windows->all.head; link; link = link->next)
        if (window_at(link)->is_loading && (!source || window_at(link)->source == source)) {
            window_at(link)->is_unwanted = true;
            is_found = true;
        }
    return is_found;
}

void hf_windows_rest(HfWindows *windows) {
    HF_LOCK(&windows->lock);
    while (call_off_loading(windows, NULL))
        pthread_cond_wait(&windows->loaded, &windows->lock);
}

void hf_windows_forget(HfWindows *windows, const HfSource *source) {
    HF_LOCK(&windows->lock);
    while (call_off_loading(windows, source))
        pthread_cond_wait(&windows->loaded, &windows->lock);
    for (GList *link = windows->all.head, *next; link; link = next) {
        next = link->next;
        if (window_at(link)->source == source)
            drop(windows, link);
    }
}

/* The windows that go first to make room. */
typedef enum { PASSED, STALE, ANY } Victims;

static bool is_victim(const HfWindows *windows, const Window *window, Victims victims) {
    bool is_stale = window->is_ahead
                        ? windows->clock - window->used > 2 * windows->allowance
                        : window->run < READS_BEFORE_SCAN || windows->clock - window->used > MAX_SIZE;
    return !window->is_loading && (window->is_passed || victims == ANY || (victims == STALE && is_stale));
}

static bool has_room(const HfWindows *windows, uint64_t size) {
    return windows->budget->used[HF_FOR_REMOTE] + size <= windows->allowance &&
           windows->all.length < MAX_COUNT;
}

static bool make_room(HfWindows *windows, uint64_t size, Victims last) {
    for (Victims victims = PASSED; victims <= last; victims++) {
        for (GList *link = windows->all.tail, *newer; link && !has_room(windows, size); link = newer) {
            newer = link->prev;
            if (is_victim(windows, window_at(link), victims))
                drop(windows, link);
        }
    }
    return has_room(windows, size);
}

static GList *add(HfWindows *windows, Window window) {
    make_room(windows, window.size, ANY);
    hf_budget_take(windows->budget, HF_FOR_REMOTE, window.size);
    window.made = window.used = ++windows->clock;
    g_queue_push_head(&windows->all, g_memdup2(&window, sizeof window));
    return windows->all.head;
}

void hf_windows_add(HfWindows *windows, HfSource *source, uint64_t offset, HfBuffer *bytes) {
    HF_LOCK(&windows->lock);
    hf_buffer_move(&window_at(add(windows, (Window){source, offset, bytes->size, .reached = offset}))->bytes,
                   bytes);
}

static bool covers(const Window *window, const HfSource *source, uint64_t offset, size_t size) {
    return window->source == source && window->start <= offset &&
           offset + size <= window->start + window->size;
}

/* One that has all of these bytes, or else the first of them. */
static GList *find_covering(const HfWindows *windows, const HfSource *source, uint64_t offset, size_t size) {
    GList *partial = NULL;
    for (GList *link = windows->all.head; link; link = link->next) {
        if (covers(window_at(link), source, offset, size))
            return link;
        partial = !partial && covers(window_at(link), source, offset, 1) ? link : partial;
    }
    return partial;
}

/* Only a file's latest windows may be followed at a distance. Among hundreds, any read would be near one. */
static GList *find_preceding(const HfWindows *windows, const HfSource *source, uint64_t offset) {
    unsigned age = 0;
    for (GList *link = windows->all.head; link; link = link->next) {
        const Window *window = window_at(link);
        if (window->source != source || window->is_ahead)
            continue;
        if (window->start <= offset && offset <= window->reached + (age < LATEST_COUNT ? MAX_GAP : 0))
            return link;
        age++;
    }
    return NULL;
}

/* How a scan goes on from a window: by so many windows at once, of that size. */
typedef struct {
    uint64_t count, size;
} Stride;

/* Scans that run side by side, as in a merge, share the budget, or they would evict one another's windows. */
static Stride stride_after(const HfWindows *windows, const Window *before) {
    uint64_t scans = 2; /* this one, and a share to spare */
    for (const GList *link = windows->all.head; link && window_at(link)->used > before->made;
         link = link->next)
        scans += window_at(link) != before && window_at(link)->run == READS_BEFORE_SCAN &&
                 !window_at(link)->is_ahead && !window_at(link)->is_passed;
    uint64_t share = windows->allowance / scans,
             count = share < 2 * (uint64_t)FIRST_SCAN_SIZE
                         ? 1
                         : CLAMP(share / WORTHWHILE_SIZE, 2, MAX_CONNECTIONS);
    return (Stride){count, MIN(CLAMP(before->size * GROWTH, FIRST_SCAN_SIZE, MAX_SIZE), share / count)};
}

/* `*is_long` is set for a scan's second window, and those after it. */
static GList *plan(HfWindows *windows, HfSource *source, uint64_t offset, size_t size, bool *is_long) {
    Window window = {source, offset, size, .reached = offset + size, .is_loading = true};
    GList *before = find_preceding(windows, source, offset);
    window.run = before ? MIN(window_at(before)->run + 1, READS_BEFORE_SCAN) : 0;
    *is_long = before && window_at(before)->run == READS_BEFORE_SCAN;
    if (window.run == READS_BEFORE_SCAN) {
        window.size =
            MAX(size, MIN(stride_after(windows, window_at(before)).size, source->stat.size - offset));
        window_at(before)->is_passed = true;
    }
    return add(windows, window);
}

/* Call it with the lock held. It lets go meanwhile. What lies ahead may be unreadable, and must not fail a
 * read of the `needed` bytes, which may be none. */
static bool load(HfWindows *windows, GList *link, size_t needed, GError **error) {
    Window *window = window_at(link);
    g_auto(HfBuffer) bytes = {0};
    pthread_mutex_unlock(&windows->lock);
    bool ok = (window->size > needed &&
               windows->fetch(window->source, window->start, window->size, &bytes, NULL)) ||
              (needed && windows->fetch(window->source, window->start, needed, &bytes, error));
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

/* NULL if it would push out what a scan has yet to read. */
static GList *add_ahead(HfWindows *windows, HfSource *source, uint64_t start, uint64_t size) {
    Window window = {source,
                     start,
                     MIN(size, source->stat.size - start),
                     .reached = start,
                     .run = READS_BEFORE_SCAN,
                     .is_loading = true,
                     .is_ahead = true,
                     .owner = windows};
    return make_room(windows, window.size, STALE) ? add(windows, window) : NULL;
}

static bool is_unwanted(void *window) {
    return ((Window *)window)->is_unwanted;
}

static void *load_in_background(void *link) {
    HfWindows *windows = window_at(link)->owner;
    hf_cancel_watch(is_unwanted, window_at(link));
    HF_LOCK(&windows->lock);
    load(windows, link, 0, NULL);
    return NULL;
}

/* A thread costs little beside a fetch of megabytes. */
static GList *start_ahead(HfWindows *windows, HfSource *source, uint64_t start, uint64_t size) {
    GList *link = add_ahead(windows, source, start, size);
    pthread_t thread;
    if (link && !hf_thread_start(&thread, load_in_background, link))
        drop(windows, g_steal_pointer(&link));
    else if (link)
        pthread_detach(thread);
    return link;
}

static void fetch_ahead(HfWindows *windows, const Window *current) {
    Stride stride = stride_after(windows, current);
    HfSource *source = current->source;
    uint64_t start = current->start + current->size;
    for (uint64_t i = 1; i < stride.count && start < source->stat.size; i++) {
        GList *link = find_covering(windows, source, start, 1);
        if (!link && !(link = start_ahead(windows, source, start, stride.size)))
            return;
        start = window_at(link)->start + window_at(link)->size;
    }
}

/* The tail is there from when the file was opened. */
void hf_windows_expect(HfWindows *windows, HfSource *source, size_t size) {
    HF_LOCK(&windows->lock);
    size = MIN(size, source->stat.size - MIN(source->stat.size, HF_FIRST_READ_SIZE));
    GList *link = size && !find_covering(windows, source, 0, 1) ? add_ahead(windows, source, 0, size) : NULL;
    if (link)
        load(windows, link, 0, NULL);
}

/* A scan reads an index block long before the data that precede it, and has not arrived there by that. */
static bool arrive(HfWindows *windows, Window *window, uint64_t offset) {
    GList *link = window->start ? find_covering(windows, window->source, window->start - 1, 1) : NULL;
    Window *before = link ? window_at(link) : NULL;
    if (before && (before->is_ahead || offset > before->latest + MAX_GAP))
        return false;
    if (before)
        before->is_passed = true;
    window->is_ahead = false;
    return true;
}

/* The window with the first of these bytes, loaded. */
static GList *obtain(HfWindows *windows, HfSource *source, uint64_t offset, size_t size, bool *is_long,
                     GError **error) {
    GList *link = NULL;
    while ((link = find_covering(windows, source, offset, size)) && window_at(link)->is_loading)
        if (!hf_cancel_wait(&windows->loaded, &windows->lock, error))
            return NULL;
    if (!link)
        return load(windows, link = plan(windows, source, offset, size, is_long), size, error) ? link : NULL;
    *is_long = window_at(link)->is_ahead && arrive(windows, window_at(link), offset);
    return link;
}

bool hf_windows_read(HfWindows *windows, HfSource *source, uint64_t offset, size_t size, uint8_t *out,
                     GError **error) {
    HF_LOCK(&windows->lock);
    for (size_t done = 0, count; done < size; done += count) {
        bool is_long = false;
        GList *link = obtain(windows, source, offset + done, size - done, &is_long, error);
        if (!link)
            return false;
        Window *window = window_at(link);
        count = MIN(size - done, window->start + window->size - (offset + done));
        memcpy(out + done, window->bytes.data + (offset + done - window->start), count);
        window->latest = offset + done + count;
        window->reached = MAX(window->reached, window->latest);
        window->used = windows->clock += count;
        g_queue_unlink(&windows->all, link);
        g_queue_push_head_link(&windows->all, link);
        if (window->size > MAX_SIZE)
            drop(windows, link);
        else if (is_long && window->run == READS_BEFORE_SCAN)
            fetch_ahead(windows, window);
    }
    return true;
}
