/* The tree of doc/tree.md, with no FUSE in it. A node is made by looking it up or listing it, and may be
 * used by any thread once tree/size.h has settled it. Nothing is kept for a node that nobody holds. */
#pragma once

#include "store/file_store.h"
#include "tree/checkpoints.h"

typedef struct HfNode HfNode;
typedef struct HfNodeClass HfNodeClass;
typedef struct HfLister HfLister;
typedef struct HfStream HfStream;

/* What a branch of the tree is about, such as a file. Its nodes all point to it, and the top one owns it. */
typedef struct HfSubject {
    HfContext *context;
    HfStat stat;
    void (*free)(struct HfSubject *subject);
    HfStore *file; /* optional: an HFile that is kept open while any function of a node's class runs */
} HfSubject;

typedef enum { HF_NODE_FILE, HF_NODE_FOLDER, HF_NODE_LINK } HfNodeKind;

typedef enum {
    HF_SIZE_EXACT,
    HF_SIZE_SCANNED, /* it takes a scan to find; see tree/size.h */
    HF_SIZE_LIVE,    /* it changes, so it is always 0 */
} HfSizing;

/* What can be said of a file of HF_SIZE_SCANNED without the scan. */
typedef struct {
    bool is_cheap;
    double size; /* on the high side */
} HfEstimate;

/* A child with a fixed name. */
typedef struct {
    const char *name;
    const HfNodeClass *class;
    uint64_t number;
    bool (*exists)(const HfNode *folder, uint64_t number); /* optional */
} HfChild;

/* All functions are optional. */
struct HfNodeClass {
    HfNodeKind kind;

    /* For a child with a fixed name. One that is not listed can still be looked up. */
    bool (*is_listed)(const HfNode *folder, bool *is_listed, GError **error);

    /* A folder has its fixed children, a list that ends with a NULL name, and then those of the functions. */
    bool (*prepare)(HfNode *folder, GError **error); /* before each lookup or listing */
    const HfChild *children;
    HfNode *(*lookup)(HfNode *folder, HfSlice name, GError **error);
    HfNode *(*lookup_key)(HfNode *folder, HfSlice key,
                          GError **error); /* instead, for names that spell keys */
    bool (*list)(HfNode *folder, HfLister *lister, GError **error);

    /* A file has one of these three, and a link the first. */
    bool (*render)(HfNode *node, HfBuffer *out, GError **error);
    bool (*read)(HfNode *node, uint64_t offset, size_t size, HfBuffer *out,
                 GError **error); /* needs node->size */
    HfStream *(*stream)(HfNode *node, HfSlice checkpoint, GError **error);
    HfSizing sizing;
    HfEstimate (*estimate)(HfNode *node); /* for HF_SIZE_SCANNED */

    /* For a folder that has a verify of its own. As hf_store_verify(). */
    bool (*verify)(HfNode *folder, HfFindings *findings, GError **error);

    /* Adds extended attributes to a table of strings, which it owns. */
    bool (*attributes)(HfNode *node, GHashTable *values, GError **error);
};

#define HF_UNMEASURED UINT64_MAX

/* What a scan found out about a file of HF_SIZE_SCANNED. It never changes once it is done. */
typedef struct {
    HfOnce once;
    uint64_t size;
    bool meets_fault;
    HfCheckpoints *checkpoints; /* of a stream */
    GBytes *content;            /* of a file that is rendered */
} HfMeasurement;

struct HfNode {
    const HfNodeClass *class;
    HfNode *parent;
    HfSubject *subject;
    uint64_t size;
    int64_t mtime; /* milliseconds */
    union {
        uint64_t number;            /* the class's to use, */
        HfMeasurement *measurement; /* unless it is of HF_SIZE_SCANNED */
    };
    HfReferences references;
    uint32_t key_size : 31;
    uint32_t is_cut : 1; /* a folder of the keys that extend `key` */
    uint8_t key[];
};

HfNode *hf_node_new(const HfNodeClass *class, HfNode *parent, uint64_t number, HfSlice key);

/* The top node of a new branch, which takes over `subject`. The root has no parent. */
HfNode *hf_branch_new(const HfNodeClass *class, HfNode *parent, HfSubject *subject);

HfNode *hf_node_ref(HfNode *node);
void hf_node_unref(HfNode *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfNode, hf_node_unref)

static inline HfSlice hf_node_key(const HfNode *node) {
    return hf_slice(node->key, node->key_size);
}

/* What all the keys in a folder begin with. */
static inline HfSlice hf_node_prefix(const HfNode *folder) {
    return folder->is_cut ? hf_node_key(folder) : HF_EMPTY;
}

/* The folder that a cut folder is a part of; any other node itself. */
static inline const HfNode *hf_node_uncut(const HfNode *node) {
    while (node->is_cut)
        node = node->parent;
    return node;
}

HfNode *hf_node_cut(HfNode *folder, HfSlice prefix);

/* For lookups to return. */
HfNode *hf_node_not_found(GError **error);

/* Call it before any function of the node's class, and unpin `*file` afterwards if it was set. */
bool hf_node_pin_file(const HfNode *node, HfPinnedFile **file, GError **error);

/* Appends the content of a node whose class has `render`. */
bool hf_node_render(HfNode *node, HfBuffer *out, GError **error);

/* OFFSET as names have it: twelve digits. */
void hf_put_offset(HfBuffer *out, uint64_t offset);
bool hf_parse_offset(HfSlice name, uint64_t *offset);
