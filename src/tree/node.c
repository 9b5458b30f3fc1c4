#include "tree/node.h"

#include "base/parse.h"
#include "base/text.h"
#include "tree/listing.h"
#include "tree/size.h"

enum { OFFSET_DIGITS = 12, MAX_LINKS = 40 };

static HfNode *allocate(const HfNodeClass *class, HfNode *parent, HfSubject *subject, HfSlice key) {
    HfNode *node = g_malloc(sizeof *node + key.size);
    *node = (HfNode){
        .class = class,
        .parent = parent ? hf_node_ref(parent) : NULL,
        .subject = subject,
        .mtime = subject->stat.mtime,
        .key_size = (uint32_t)key.size,
    };
    node->size = class->kind != HF_NODE_FOLDER && class->sizing != HF_SIZE_LIVE ? HF_UNMEASURED : 0;
    atomic_init(&node->references, 1);
    if (key.size)
        memcpy(node->key, key.data, key.size);
    return node;
}

HfNode *hf_node_new(const HfNodeClass *class, HfNode *parent, uint64_t number, HfSlice key) {
    HfNode *node = allocate(class, parent, parent->subject, key);
    if (class->sizing == HF_SIZE_SCANNED)
        node->measurement = NULL;
    else
        node->number = number;
    return node;
}

HfNode *hf_branch_new(const HfNodeClass *class, HfNode *parent, HfSubject *subject) {
    return allocate(class, parent, subject, HF_EMPTY);
}

HfNode *hf_node_cut(HfNode *folder, HfSlice prefix) {
    HfNode *cut = hf_node_new(folder->class, folder, folder->number, prefix);
    cut->is_cut = true;
    return cut;
}

HfNode *hf_node_ref(HfNode *node) {
    hf_references_add(&node->references);
    return node;
}

static void release(HfNode *node) {
    if (node->class->sizing == HF_SIZE_SCANNED)
        g_clear_pointer(&node->measurement, hf_measurement_free);
    if (!node->parent || node->parent->subject != node->subject)
        node->subject->free(node->subject);
    g_free(node);
}

void hf_node_unref(HfNode *node) {
    while (node && hf_references_drop(&node->references)) {
        HfNode *parent = node->parent;
        release(node);
        node = parent;
    }
}

HfNode *hf_node_not_found(GError **error) {
    hf_error_set(error, HF_ERROR_NOT_FOUND, "no such file or folder");
    return NULL;
}

/* In a folder that lists its keys, a cut folder exists only if some key extends it. */
static HfNode *lookup_cut(HfNode *folder, HfSlice prefix, GError **error) {
    g_autoptr(HfNode) cut = hf_node_cut(folder, prefix);
    bool is_empty = false;
    if (folder->class->list && !hf_folder_is_empty(cut, &is_empty, error))
        return NULL;
    return is_empty ? hf_node_not_found(error) : g_steal_pointer(&cut);
}

static HfNode *lookup_piece(HfNode *folder, HfSlice name, GError **error) {
    g_auto(HfBuffer) key = {0};
    bool is_cut = false;
    hf_put(&key, hf_node_prefix(folder));
    if (!hf_parse_piece(name, &key, &is_cut))
        return hf_node_not_found(error);
    return (is_cut ? lookup_cut : folder->class->lookup_key)(folder, hf_buffer_slice(&key), error);
}

HfNode *hf_node_lookup(HfNode *folder, HfSlice name, GError **error) {
    const HfNodeClass *class = folder->class;
    if (class->prepare && !class->prepare(folder, error))
        return NULL;
    for (const HfChild *child = folder->is_cut ? NULL : class->children; child && child->name; child++)
        if (hf_slice_is(name, child->name) && (!child->exists || child->exists(folder, child->number)))
            return hf_node_new(child->class, folder, child->number, HF_EMPTY);
    if (class->lookup_key)
        return lookup_piece(folder, name, error);
    return class->lookup ? class->lookup(folder, name, error) : hf_node_not_found(error);
}

static HfNode *take_step(HfNode *node, HfSlice name, GError **error) {
    if (!name.size || hf_slice_is(name, "."))
        return hf_node_ref(node);
    if (hf_slice_is(name, ".."))
        return hf_node_ref(node->parent ? node->parent : node);
    return hf_node_lookup(node, name, error);
}

/* Replaces a link by its folder, and puts its target before the rest of the path. */
static bool follow(HfNode **node, HfBuffer *path, HfSlice *rest, int *links, GError **error) {
    g_auto(HfBuffer) longer = {0};
    if (!(*node)->class->render(*node, &longer, error))
        return false;
    if (++*links > MAX_LINKS || hf_slice_has_prefix(hf_buffer_slice(&longer), hf_slice_of("/")))
        return hf_invalid(error, "a link leads out of the tree, or past the link depth limit of %d",
                          MAX_LINKS);
    hf_put_u8(&longer, '/');
    hf_put(&longer, *rest);
    *rest = hf_buffer_set(path, hf_buffer_slice(&longer));
    g_autoptr(HfNode) link = *node;
    *node = hf_node_ref(link->parent);
    return true;
}

HfNode *hf_node_resolve(HfNode *root, const char *path, bool follows, GError **error) {
    g_autoptr(HfNode) node = hf_node_ref(root);
    g_auto(HfBuffer) followed = {0};
    int links = 0;
    for (HfSlice rest = hf_slice_of(path); rest.size;) {
        size_t slash = hf_slice_find(rest, '/');
        bool is_last = slash == rest.size;
        g_autoptr(HfNode) folder = g_steal_pointer(&node);
        node = take_step(folder, hf_slice_head(rest, slash), error);
        rest = hf_slice_skip(rest, slash + 1);
        if (!node || (node->class->kind == HF_NODE_LINK && (follows || !is_last) &&
                      !follow(&node, &followed, &rest, &links, error)))
            return NULL;
    }
    return g_steal_pointer(&node);
}

void hf_put_offset(HfBuffer *out, uint64_t offset) {
    hf_put_format(out, "%0*" PRIu64, OFFSET_DIGITS, offset);
}

bool hf_parse_offset(HfSlice name, uint64_t *offset) {
    int64_t number = 0;
    bool is_padded = name.size == OFFSET_DIGITS || (name.size > OFFSET_DIGITS && name.data[0] != '0');
    bool ok = is_padded && name.data[0] != '-' && hf_parse_integer(name, &number);
    *offset = (uint64_t)number;
    return ok;
}
