#include "write/index_writer.h"

#include "base/limits.h"
#include "base/reader.h"

enum { MIN_ENTRIES = 2 }; /* or a level of long keys would be no smaller than the one below */

void hf_index_writer_clear(HfIndexWriter *writer) {
    hf_index_builder_clear(&writer->leaf);
    hf_index_builder_clear(&writer->parents);
    hf_buffer_clear(&writer->leaf_ends);
}

static bool is_full(const HfIndexWriter *writer, const HfIndexBuilder *block) {
    return block->count >= MIN_ENTRIES && hf_index_builder_size(block) >= writer->block_size;
}

/* Writes `block`, enters it in `parents`, and empties it. */
static bool write_block(HfIndexWriter *writer, HfBlockType type, HfIndexBuilder *block,
                        HfIndexBuilder *parents, GError **error) {
    g_auto(HfBuffer) content = {0};
    HfExtent extent;
    hf_put_inner_index(&content, block);
    if (!hf_block_writer_write(writer->blocks, type, hf_buffer_slice(&content), &extent, error))
        return false;
    HfIndex entries = hf_index_builder_view(block);
    HfIndexEntry first;
    hf_index_entry(&entries, 0, &first);
    hf_index_builder_add(parents, extent, first.key);
    hf_index_builder_clear(block);
    writer->trailer->uncompressed_index_size += content.size;
    return true;
}

static bool write_leaf(HfIndexWriter *writer, GError **error) {
    hf_put_u64(&writer->leaf_ends, writer->data_blocks);
    return write_block(writer, HF_BLOCK_LEAF_INDEX, &writer->leaf, &writer->parents, error);
}

bool hf_index_writer_add(void *data, HfExtent extent, HfSlice key, GError **error) {
    HfIndexWriter *writer = data;
    HfTrailer *trailer = writer->trailer;
    if (!writer->data_blocks++)
        trailer->first_data_block_offset = (int64_t)extent.offset;
    trailer->last_data_block_offset = (int64_t)extent.offset;
    if (trailer->major == 1)
        extent.size = extent.plain_size;
    hf_index_builder_add(&writer->leaf, extent, key);
    return trailer->major == 1 || !is_full(writer, &writer->leaf) || write_leaf(writer, error);
}

/* If no leaf has filled, the one in hand becomes the root. */
bool hf_index_writer_end_leaves(HfIndexWriter *writer, GError **error) {
    return !writer->parents.count || !writer->leaf.count || write_leaf(writer, error);
}

static HfMidKeyPointer find_mid_key(const HfIndexWriter *writer) {
    uint64_t middle = (writer->data_blocks - 1) / 2, before = 0;
    HfReader ends = hf_reader(hf_buffer_slice(&writer->leaf_ends));
    uint32_t number = 0;
    for (uint64_t end; (end = hf_read_u64(&ends)) <= middle; number++)
        before = end;
    HfIndex leaves = hf_index_builder_view(&writer->parents);
    HfIndexEntry leaf;
    hf_index_entry(&leaves, number, &leaf);
    return (HfMidKeyPointer){leaf.extent, (uint32_t)(middle - before)};
}

static bool add_level(HfIndexWriter *writer, GError **error) {
    g_auto(HfIndexBuilder) below = writer->parents;
    g_auto(HfIndexBuilder) block = {0};
    HfIndex entries = hf_index_builder_view(&below);
    HfIndexEntry entry;
    writer->parents = (HfIndexBuilder){0};
    writer->trailer->index_levels++;
    for (uint32_t i = 0; hf_index_entry(&entries, i, &entry); i++) {
        hf_index_builder_add(&block, entry.extent, entry.key);
        if ((is_full(writer, &block) || i + 1 == entries.count) &&
            !write_block(writer, HF_BLOCK_INTERMEDIATE_INDEX, &block, &writer->parents, error))
            return false;
    }
    return true;
}

static bool write_root(HfIndexWriter *writer, const HfIndexBuilder *root, const HfMidKeyPointer *mid_key,
                       GError **error) {
    g_auto(HfBuffer) content = {0};
    HfExtent extent;
    hf_put_root_index(&content, root, mid_key);
    if (!hf_block_writer_write(writer->blocks, HF_BLOCK_ROOT_INDEX, hf_buffer_slice(&content), &extent,
                               error))
        return false;
    writer->trailer->load_on_open_offset = extent.offset;
    writer->trailer->data_index_count = root->count;
    writer->trailer->uncompressed_index_size += content.size;
    return true;
}

bool hf_index_writer_finish(HfIndexWriter *writer, GError **error) {
    writer->trailer->index_levels = writer->parents.count ? 2 : 1;
    if (!writer->parents.count)
        return write_root(writer, &writer->leaf, NULL, error);
    HfMidKeyPointer mid_key = find_mid_key(writer);
    while (is_full(writer, &writer->parents) && writer->parents.count > MIN_ENTRIES &&
           writer->trailer->index_levels < HF_MAX_INDEX_LEVELS)
        if (!add_level(writer, error))
            return false;
    return write_root(writer, &writer->parents, &mid_key, error);
}
