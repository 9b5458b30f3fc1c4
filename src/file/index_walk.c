#include "file/index_walk.h"

/* Which entry of an index block to take. */
typedef struct {
    const HfKey *key;        /* the last entry before this key, */
    bool or_equal;           /* or equal to it; */
    HfDirection default_end; /* and with no key, the entry that a move in this direction meets first */
} Aim;

void hf_index_walk_init(HfIndexWalk *walk, HfFile *file) {
    walk->file = file;
    walk->depth = file->trailer.index_levels;
    walk->loaded = 0;
    walk->held = 1;
    walk->levels[0] = (HfIndexLevel){.block = file->root_block, .index = file->root};
}

void hf_index_walk_copy(HfIndexWalk *copy, const HfIndexWalk *walk) {
    *copy = *walk;
    for (unsigned level = 1; level < copy->held; level++)
        hf_block_ref(copy->levels[level].block);
}

void hf_index_walk_clear(HfIndexWalk *walk) {
    for (; walk->held > 1; walk->held--)
        hf_block_unref(walk->levels[walk->held - 1].block);
}

HfBlockType hf_index_child_type(const HfFile *file, unsigned level) {
    unsigned levels_below = file->trailer.index_levels - 1 - level;
    if (levels_below == 0)
        return HF_BLOCK_DATA;
    return levels_below == 1 ? HF_BLOCK_LEAF_INDEX : HF_BLOCK_INTERMEDIATE_INDEX;
}

static bool fail_in(const HfIndexWalk *walk, const HfIndexLevel *level, GError **error) {
    return hf_file_fail_at(walk->file, level->block->offset, error);
}

static bool read_entry(const HfIndexWalk *walk, const HfIndexLevel *level, uint32_t position,
                       HfIndexEntry *entry, HfKey *key, GError **error) {
    if (hf_index_entry(&level->index, position, entry) &&
        hf_key_parse(walk->file->layout.keys, entry->key, key))
        return true;
    hf_error_set(error, HF_ERROR_DAMAGED, "entry %u of the index block is malformed", position);
    return fail_in(walk, level, error);
}

static bool stand_on(HfIndexWalk *walk, unsigned number, uint32_t position, GError **error) {
    HfIndexLevel *level = &walk->levels[number];
    HfIndexEntry entry;
    HfKey key;
    /* Even if the entry is bad, so that a further step gets past it. */
    level->position = position;
    walk->loaded = number + 1;
    bool ok = read_entry(walk, level, position, &entry, &key, error);
    level->entry = ok ? entry : (HfIndexEntry){0};
    return ok;
}

typedef struct {
    const HfIndexWalk *walk;
    const HfIndexLevel *level;
} Rows;

static bool get_row(const void *data, uint32_t number, HfSlice *row) {
    const Rows *rows = data;
    HfIndexEntry entry;
    HfKey key = {0};
    bool ok = read_entry(rows->walk, rows->level, number, &entry, &key, NULL);
    *row = key.row;
    return ok;
}

static const HfRowHints *find_hints(const HfIndexWalk *walk, const HfIndexLevel *level) {
    enum { SEEKS_WORTH_HINTS = 100 };
    const HfFile *file = walk->file;
    HfBlock *block = level->block;
    if (!block->hints && file->order == HF_ORDER_BYTES && ++block->seek_count == SEEKS_WORTH_HINTS)
        hf_cache_add_hints(file->context->cache, block, level->index.count, get_row, &(Rows){walk, level});
    return block->hints;
}

static bool choose(HfIndexWalk *walk, unsigned number, Aim aim, GError **error) {
    const HfIndexLevel *level = &walk->levels[number];
    uint32_t low = 0, high = level->index.count;
    if (!aim.key)
        return stand_on(walk, number, aim.default_end == HF_FORWARD ? low : high - 1, error);
    const HfRowHints *hints = find_hints(walk, level);
    if (hints)
        hf_row_hints_narrow(hints, aim.key->row, &low, &high);
    for (low -= low > 0; high - low > 1;) {
        uint32_t middle = low + (high - low) / 2;
        HfIndexEntry entry;
        HfKey key;
        if (!read_entry(walk, level, middle, &entry, &key, error))
            return false;
        if (hf_key_compare(walk->file->order, &key, aim.key) < (int)aim.or_equal)
            low = middle;
        else
            high = middle;
    }
    return stand_on(walk, number, low, error);
}

/* Two blocks that have changed places both pass their checksums, but not this. */
static bool parse_child(const HfIndexEntry *parent, const HfBlock *block, HfIndex *index, GError **error) {
    HfIndexEntry first;
    if (!hf_index_parse_inner(index, block->content, error))
        return false;
    return (hf_index_entry(index, 0, &first) && hf_slice_equal(first.key, parent->key)) ||
           hf_damaged(error, "the index block's first key is not the one that the level above gives it");
}

static bool load_level(HfIndexWalk *walk, unsigned number, GError **error) {
    const HfIndexEntry *parent = &walk->levels[number - 1].entry;
    HfIndexLevel *level = &walk->levels[number];
    if (number < walk->held && level->block->offset == parent->extent.offset)
        return true;
    HfIndex index;
    g_autoptr(HfBlock) block = hf_file_block(
        walk->file, parent->extent, hf_index_child_type(walk->file, number - 1), HF_READ_POINTS, error);
    if (!block || !parse_child(parent, block, &index, error))
        return hf_file_fail_at(walk->file, parent->extent.offset, error);
    if (number < walk->held)
        hf_block_unref(level->block);
    walk->held = MAX(walk->held, number + 1);
    *level = (HfIndexLevel){.block = g_steal_pointer(&block), .index = index};
    return true;
}

static bool descend(HfIndexWalk *walk, Aim aim, GError **error) {
    while (walk->loaded < walk->depth)
        if ((walk->loaded > 0 && !load_level(walk, walk->loaded, error)) ||
            !choose(walk, walk->loaded, aim, error))
            return false;
    return true;
}

bool hf_index_walk_seek(HfIndexWalk *walk, const HfKey *key, GError **error) {
    walk->loaded = 0;
    /* Cells equal to a separator may end the block before it, but no cell equals a bound. */
    return descend(walk, (Aim){key, key && key->type == HF_MAXIMUM, HF_FORWARD}, error);
}

bool hf_index_walk_seek_before(HfIndexWalk *walk, const HfKey *key, GError **error) {
    walk->loaded = 0;
    return descend(walk, (Aim){key, false, HF_BACKWARD}, error);
}

/* The deepest level with another entry in that direction, or -1. */
static int turning_level(const HfIndexWalk *walk, HfDirection direction) {
    int number = (int)walk->loaded - 1;
    while (number >= 0 && walk->levels[number].position ==
                              (direction == HF_FORWARD ? walk->levels[number].index.count - 1 : 0))
        number--;
    return number;
}

bool hf_index_walk_can_step(const HfIndexWalk *walk, HfDirection direction) {
    return turning_level(walk, direction) >= 0;
}

/* Blocks lie in key order. Insisting on that also ends any walk of an index that leads to one block many
 * times. */
static bool check_apart(const HfIndexWalk *walk, HfExtent earlier, HfExtent later, GError **error) {
    if (earlier.size && earlier.offset <= later.offset && earlier.size <= later.offset - earlier.offset)
        return true;
    hf_error_set(error, HF_ERROR_DAMAGED,
                 "the index puts a block at %" PRIu64 ", expected after the %" PRIu64 " bytes at %" PRIu64,
                 later.offset, earlier.size, earlier.offset);
    return fail_in(walk, &walk->levels[walk->loaded - 1], error);
}

bool hf_index_walk_step(HfIndexWalk *walk, HfDirection direction, GError **error) {
    HfIndexEntry left = *hf_index_walk_entry(walk);
    bool was_on_block = walk->loaded == walk->depth && left.key.data;
    unsigned number = (unsigned)turning_level(walk, direction);
    if (!stand_on(walk, number, walk->levels[number].position + (uint32_t)direction, error) ||
        !descend(walk, (Aim){.default_end = direction}, error))
        return false;
    HfExtent reached = hf_index_walk_entry(walk)->extent;
    return !was_on_block || (direction == HF_FORWARD ? check_apart(walk, left.extent, reached, error)
                                                     : check_apart(walk, reached, left.extent, error));
}

bool hf_index_walk_key(const HfIndexWalk *walk, HfKey *key) {
    return walk->loaded && hf_key_parse(walk->file->layout.keys, hf_index_walk_entry(walk)->key, key);
}

bool hf_index_walk_next_key(const HfIndexWalk *walk, HfKey *key) {
    int number = turning_level(walk, HF_FORWARD);
    HfIndexEntry entry;
    return number >= 0 &&
           read_entry(walk, &walk->levels[number], walk->levels[number].position + 1, &entry, key, NULL);
}

static bool copy_entry_key(HfFile *file, const HfIndex *index, uint32_t position, HfKeyCopy *copy,
                           GError **error) {
    HfIndexEntry entry;
    HfKey key;
    if (!hf_index_entry(index, position, &entry) || !hf_key_parse(file->layout.keys, entry.key, &key))
        return hf_damaged(error, "the mid-key, entry %u of the index block, is missing or malformed",
                          position);
    hf_key_copy(copy, &key);
    return true;
}

bool hf_file_mid_key(HfFile *file, HfKeyCopy *key, GError **error) {
    if (!hf_check(file->root_error, error))
        return false;
    if (!file->root.count)
        return hf_fail(error, HF_ERROR_NOT_FOUND, "an empty file has no middle key");
    if (file->trailer.index_levels == 1) {
        /* The two generations of HBase's reader round differently. */
        uint32_t middle = (file->root.count - (file->trailer.major == 1)) / 2;
        return copy_entry_key(file, &file->root, middle, key, error) ||
               hf_file_fail_at(file, file->trailer.load_on_open_offset, error);
    }
    HfIndex leaf;
    g_autoptr(HfBlock) block =
        hf_file_block(file, file->mid_key.leaf, HF_BLOCK_LEAF_INDEX, HF_READ_POINTS, error);
    return (block && hf_index_parse_inner(&leaf, block->content, error) &&
            copy_entry_key(file, &leaf, file->mid_key.entry, key, error)) ||
           hf_file_fail_at(file, file->mid_key.leaf.offset, error);
}

bool hf_file_first_block(HfFile *file, HfBlock **block, HfDecoder *decoder, GError **error) {
    if (!hf_file_check_cells(file, error))
        return false;
    const HfEncoding *named = hf_encoding_by_name(hf_file_info_get(file->info, HF_INFO_ENCODING));
    decoder->encoding = named ? named : &hf_encoding_none;
    if (!file->root.count)
        return true;
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    if (!hf_index_walk_seek(&walk, NULL, error))
        return false;
    HfExtent extent = hf_index_walk_entry(&walk)->extent;
    *block = hf_file_block(file, extent, HF_BLOCK_DATA, HF_READ_POINTS, error);
    return (*block &&
            hf_decoder_start(decoder, file->layout, (*block)->type == HF_BLOCK_ENCODED_DATA,
                             (*block)->content, error) &&
            (hf_decoder_next(decoder) ||
             hf_damaged(error, "the block's first cell is missing or malformed"))) ||
           hf_file_fail_at(file, extent.offset, error);
}
