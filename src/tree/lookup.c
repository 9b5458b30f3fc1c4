#include "tree/lookup.h"

#include "base/text.h"
#include "tree/listing.h"

enum { MAX_LINKS = 40 };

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
    g_autoptr(HfPinnedFile) file = NULL;
    if (!hf_node_pin_file(folder, &file, error) || (class->prepare && !class->prepare(folder, error)))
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
    if (!hf_node_render(*node, &longer, error))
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
