/* index/. A level's folder has the level as its number, and a block's file has its HfExtent as its key.
 */
#include "base/parse.h"
#include "base/text.h"
#include "file/block_cursor.h"
#include "file/index_walk.h"
#include "format/cell_text.h"
#include "tree/branches.h"

static bool put_entries(HfBuffer *out, const HfIndex *index, HfKeyFormat keys, GError **error) {
    for (uint32_t i = 0; i < index->count; i++) {
        HfIndexEntry entry;
        HfKey key;
        if (!hf_index_entry(index, i, &entry) || !hf_key_parse(keys, entry.key, &key))
            return hf_damaged(error, "entry %u of the index block is malformed", i);
        hf_put_format(out, "%" PRIu64 "\t%" PRIu64 "\t", entry.extent.offset, entry.extent.size);
        hf_put_key_fields(out, &key);
        hf_put_u8(out, '\n');
    }
    return true;
}

static bool render_block(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    unsigned level = (unsigned)node->parent->number;
    HfExtent extent;
    memcpy(&extent, node->key, sizeof extent);
    HfIndex index = file->root;
    g_autoptr(HfBlock) block =
        level ? hf_file_block(file, extent, hf_index_child_type(file, level - 1), HF_READ_POINTS, error)
              : NULL;
    return ((!level || (block && hf_index_parse_inner(&index, block->content, error))) &&
            put_entries(out, &index, file->layout.keys, error)) ||
           hf_file_fail_at(file, extent.offset, error);
}

static const HfNodeClass block_class = {.render = render_block};

/* Returns false to stop. */
typedef bool ExtentVisitor(HfNode *level, HfExtent extent, void *data);

static bool visit_level(HfNode *level, ExtentVisitor *visit, void *data, GError **error) {
    HfFile *file = hf_node_file(level);
    if (level->number == 0 || !file->root.count) {
        if (level->number == 0)
            visit(level, (HfExtent){.offset = file->trailer.load_on_open_offset}, data);
        return true;
    }
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    walk.depth = (unsigned)level->number;
    bool ok = hf_index_walk_seek(&walk, NULL, error);
    while (ok && visit(level, hf_index_walk_entry(&walk)->extent, data) &&
           hf_index_walk_can_step(&walk, HF_FORWARD))
        ok = hf_index_walk_step(&walk, HF_FORWARD, error);
    return ok;
}

static HfNode *block_node_new(HfNode *level, HfExtent extent) {
    return hf_node_new(&block_class, level, 0, hf_slice(&extent, sizeof extent));
}

static bool add_block(HfNode *level, HfExtent extent, void *lister) {
    g_auto(HfBuffer) name = {0};
    hf_put_offset(&name, extent.offset);
    return hf_lister_add(lister, hf_buffer_text(&name), block_node_new(level, extent), HF_EMPTY);
}

static bool list_blocks(HfNode *level, HfLister *lister, GError **error) {
    return visit_level(level, add_block, lister, error);
}

typedef struct {
    uint64_t offset;
    HfNode *found;
} Search;

static bool match_block(HfNode *level, HfExtent extent, void *data) {
    Search *search = data;
    if (extent.offset == search->offset)
        search->found = block_node_new(level, extent);
    return extent.offset < search->offset;
}

static HfNode *lookup_block(HfNode *level, HfSlice name, GError **error) {
    Search search = {0};
    if (hf_parse_offset(name, &search.offset) && !visit_level(level, match_block, &search, error))
        return NULL;
    return search.found ? search.found : hf_node_not_found(error);
}

static const HfNodeClass level_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_block, .list = list_blocks};

/* A separator that was not shortened sends a lookup of a block's first row to the block before. */
static bool pass_exhausted_block(HfIndexWalk *walk, const HfKey *start, GError **error) {
    HfKey next;
    if (!hf_index_walk_next_key(walk, &next) || !hf_slice_equal(next.row, start->row))
        return true;
    g_auto(HfBlockCursor) cells = {0};
    HfBlock *block =
        hf_file_block(walk->file, hf_index_walk_entry(walk)->extent, HF_BLOCK_DATA, HF_READ_POINTS, NULL);
    hf_block_cursor_open(&cells, walk->file, block);
    return !block || !hf_block_cursor_seek(&cells, start, NULL) || cells.cell ||
           hf_index_walk_step(walk, HF_FORWARD, error);
}

static void put_block_name(HfBuffer *out, uint64_t offset, HfBlockType type) {
    hf_put_offset(out, offset);
    hf_put_format(out, ".%s\n", hf_block_type_name(type));
}

static bool render_path(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    HfKey start = hf_key_before_row(hf_node_key(node));
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    if (file->root.count &&
        (!hf_index_walk_seek(&walk, &start, error) || !pass_exhausted_block(&walk, &start, error)))
        return false;
    put_block_name(out, file->trailer.load_on_open_offset, HF_BLOCK_ROOT_INDEX);
    for (unsigned level = 0; level < walk.loaded; level++)
        put_block_name(out, walk.levels[level].entry.extent.offset, hf_index_child_type(file, level));
    return true;
}

static const HfNodeClass path_class = {.render = render_path};

static HfNode *lookup_path(HfNode *folder, HfSlice row, G_GNUC_UNUSED GError **error) {
    return hf_node_new(&path_class, folder, 0, row);
}

static bool render_mid_key(HfNode *node, HfBuffer *out, GError **error) {
    g_auto(HfKeyCopy) key = {0};
    if (!hf_file_mid_key(hf_node_file(node), &key, error))
        return false;
    hf_put_key_fields(out, &key.key);
    hf_put_u8(out, '\n');
    return true;
}

static bool has_mid_key(const HfNode *folder, G_GNUC_UNUSED uint64_t number) {
    return hf_node_file(folder)->root.count;
}

static bool render_meta_index(HfNode *node, HfBuffer *out, GError **error) {
    const HfFile *file = hf_node_file(node);
    for (uint32_t i = 0; i < file->meta_index.count; i++) {
        const HfIndexEntry *entry = &file->meta_index.entries[i];
        hf_put_format(out, "%" PRIu64 "\t%" PRIu64 "\t", entry->extent.offset, entry->extent.size);
        hf_put_name(out, entry->key);
        hf_put_u8(out, '\n');
    }
    return hf_check(file->meta_index_error, error);
}

static bool check_root(HfNode *folder, GError **error) {
    return hf_check(hf_node_file(folder)->root_error, error);
}

static HfNode *lookup_level(HfNode *folder, HfSlice name, GError **error) {
    int64_t level = 0;
    bool exists =
        hf_parse_integer(name, &level) && level >= 0 && level < hf_node_file(folder)->trailer.index_levels;
    return exists ? hf_node_new(&level_class, folder, (uint64_t)level, HF_EMPTY) : hf_node_not_found(error);
}

static bool list_levels(HfNode *folder, HfLister *lister, G_GNUC_UNUSED GError **error) {
    for (unsigned level = 0; level < hf_node_file(folder)->trailer.index_levels; level++) {
        g_autofree char *name = g_strdup_printf("%u", level);
        if (!hf_lister_add(lister, name, hf_node_new(&level_class, folder, level, HF_EMPTY), HF_EMPTY))
            break;
    }
    return true;
}

static const HfNodeClass mid_key_class = {.render = render_mid_key},
                         meta_index_class = {.render = render_meta_index},
                         paths_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_path};

static const HfChild children[] = {
    {.name = "midkey", .class = &mid_key_class, .exists = has_mid_key},
    {.name = "meta", .class = &meta_index_class},
    {.name = "path", .class = &paths_class},
    {0},
};

const HfNodeClass hf_index_class = {.kind = HF_NODE_FOLDER,
                                    .prepare = check_root,
                                    .children = children,
                                    .lookup = lookup_level,
                                    .list = list_levels};
