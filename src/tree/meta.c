/* meta/. */
#include "tree/branches.h"

static bool render_block(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    HfExtent extent = {0};
    hf_file_find_meta(file, hf_node_key(node), &extent);
    g_autoptr(HfBlock) block = hf_file_block(file, extent, HF_BLOCK_META, HF_READ_POINTS, error);
    if (block)
        hf_put(out, block->content);
    return block != NULL;
}

static const HfNodeClass block_class = {.render = render_block};

static bool check_index(HfNode *folder, GError **error) {
    return hf_check(hf_node_file(folder)->meta_index_error, error);
}

static HfNode *lookup_block(HfNode *folder, HfSlice name, GError **error) {
    HfExtent extent;
    return hf_file_find_meta(hf_node_file(folder), name, &extent) ? hf_node_new(&block_class, folder, 0, name)
                                                                  : hf_node_not_found(error);
}

static bool list_blocks(HfNode *folder, HfLister *lister, G_GNUC_UNUSED GError **error) {
    const HfIndex *index = &hf_node_file(folder)->meta_index;
    for (uint32_t i = 0; i < index->count; i++)
        if (!hf_lister_add_key(lister, index->entries[i].key,
                               hf_node_new(&block_class, folder, 0, index->entries[i].key), HF_EMPTY))
            break;
    return true;
}

const HfNodeClass hf_meta_class = {
    .kind = HF_NODE_FOLDER, .prepare = check_index, .lookup_key = lookup_block, .list = list_blocks};
