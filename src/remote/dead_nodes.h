/* The datanodes that have failed lately, which a namenode is asked not to send us to. Any thread may call
 * these.
 */
#pragma once

#include "base/buffer.h"
#include "base/lock.h"

typedef struct {
    pthread_mutex_t lock;
    GQueue names;
    int64_t forget_at;
} HfDeadNodes;

void hf_dead_nodes_init(HfDeadNodes *dead);
void hf_dead_nodes_clear(HfDeadNodes *dead);

/* `name` is HOST:PORT. Any other text is left out, since the namenode would refuse the request. */
void hf_dead_nodes_add(HfDeadNodes *dead, const char *name);
void hf_dead_nodes_forget(HfDeadNodes *dead);

/* With commas between them; NULL if there are none. The caller frees it. */
char *hf_dead_nodes_list(HfDeadNodes *dead);
