#include "remote/dead_nodes.h"

enum { MAX_COUNT = 32, SECONDS_KEPT = 300 };

void hf_dead_nodes_init(HfDeadNodes *dead) {
    *dead = (HfDeadNodes){0};
    pthread_mutex_init(&dead->lock, NULL);
}

void hf_dead_nodes_clear(HfDeadNodes *dead) {
    hf_dead_nodes_forget(dead);
    pthread_mutex_destroy(&dead->lock);
}

void hf_dead_nodes_add(HfDeadNodes *dead, const char *name) {
    HF_LOCK(&dead->lock);
    if (!name || !g_regex_match_simple("^[\\w.-]{1,253}:\\d{1,5}\\z", name, G_REGEX_RAW, 0) ||
        g_queue_find_custom(&dead->names, name, (GCompareFunc)strcmp))
        return;
    g_queue_push_tail(&dead->names, g_strdup(name));
    if (dead->names.length > MAX_COUNT)
        g_free(g_queue_pop_head(&dead->names));
    dead->forget_at = g_get_monotonic_time() + (int64_t)SECONDS_KEPT * G_USEC_PER_SEC;
}

void hf_dead_nodes_forget(HfDeadNodes *dead) {
    HF_LOCK(&dead->lock);
    g_queue_clear_full(&dead->names, g_free);
}

char *hf_dead_nodes_list(HfDeadNodes *dead) {
    HF_LOCK(&dead->lock);
    if (g_get_monotonic_time() >= dead->forget_at)
        g_queue_clear_full(&dead->names, g_free);
    HfBuffer list = {0};
    for (const GList *link = dead->names.head; link; link = link->next)
        hf_put_format(&list, "%s%s", list.size ? "," : "", (const char *)link->data);
    return list.size ? hf_buffer_steal(&list) : NULL;
}
