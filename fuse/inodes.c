#include "inodes.h"

#include "base/lock.h"

struct Inodes {
    Inode *root;
    pthread_mutex_t lock;
    GHashTable *held;
};

static Inode *inode_new(HfNode *node, const HfNode *folder, uint64_t number, const char *name) {
    size_t size = strlen(name) + 1;
    Inode *inode = g_malloc(MAX(sizeof *inode, offsetof(Inode, name) + size));
    *inode = (Inode){.node = node, .number = number, .folder = folder};
    memcpy(inode->name, name, size);
    return inode;
}

static void inode_free(void *data) {
    Inode *inode = data;
    hf_node_unref(inode->node);
    g_free(inode);
}

static guint inode_hash(const void *inode) {
    return (guint)((const Inode *)inode)->number;
}

static gboolean inode_equal(const void *left, const void *right) {
    const Inode *a = left, *b = right;
    return a->folder == b->folder && g_str_equal(a->name, b->name);
}

Inodes *inodes_new(HfNode *root) {
    Inodes *inodes = g_new(Inodes, 1);
    inodes->root = inode_new(root, NULL, FUSE_ROOT_ID, "");
    inodes->held = g_hash_table_new_full(inode_hash, inode_equal, inode_free, NULL);
    pthread_mutex_init(&inodes->lock, NULL);
    root->subject->context->inodes++;
    return inodes;
}

void inodes_free(Inodes *inodes) {
    g_hash_table_unref(inodes->held);
    inode_free(inodes->root);
    pthread_mutex_destroy(&inodes->lock);
    g_free(inodes);
}

Inode *inodes_get(Inodes *inodes, fuse_ino_t id) {
    return id == FUSE_ROOT_ID ? inodes->root : GSIZE_TO_POINTER(id);
}

fuse_ino_t inode_id(const Inode *inode) {
    return GPOINTER_TO_SIZE(inode);
}

/* FNV-1a, seeded by the folder's number. */
uint64_t inode_child_number(const Inode *folder, const char *name) {
    uint64_t hash = (folder->number ^ folder->number >> 29) * 0x9E3779B97F4A7C15;
    for (; *name; name++)
        hash = (hash ^ (uint8_t)*name) * 0x100000001B3;
    return MAX(hash >> 1, FUSE_ROOT_ID + 1);
}

Inode *inodes_hold(Inodes *inodes, const Inode *folder, const char *name, HfNode *node) {
    Inode *fresh = inode_new(NULL, folder->node, inode_child_number(folder, name), name);
    HF_LOCK(&inodes->lock);
    Inode *inode = g_hash_table_lookup(inodes->held, fresh);
    if (!inode && node) {
        inode = g_steal_pointer(&fresh);
        inode->node = hf_node_ref(node);
        g_hash_table_add(inodes->held, inode);
        node->subject->context->inodes++;
    }
    if (inode)
        inode->lookups++;
    g_free(fresh);
    return inode;
}

void inodes_forget(Inodes *inodes, fuse_ino_t id, uint64_t lookups) {
    Inode *inode = inodes_get(inodes, id);
    HF_LOCK(&inodes->lock);
    if (inode != inodes->root && (inode->lookups -= lookups) == 0) {
        inode->node->subject->context->inodes--;
        g_hash_table_remove(inodes->held, inode);
    }
}
