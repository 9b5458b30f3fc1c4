#include "file/file_cursor.h"

#include "base/cancel.h"
#include "file/block_cursor.h"
#include "file/bloom_probe.h"
#include "file/read_ahead.h"

enum {
    BLOCKS_CACHED_IN_A_ROW = 2,      /* more make a scan, which must not flush the cache */
    BLOCKS_BEFORE_READING_AHEAD = 8, /* a scan that has come so far is likely to repay waking a worker */
};

typedef struct {
    HfCursor base;
    HfPooledFile *pooled;
    HfPinnedFile *file; /* NULL before the first seek */
    HfReadMode mode;
    HfBlockCursor cells;
    HfIndexWalk walk;
    HfReadAhead *ahead;
    uint64_t blocks_in_a_row;
    bool is_placed; /* the last seek went into a block, and `cells` is on the first cell from there on */
} Cursor;

static bool is_past_end(const Cursor *cursor, const HfKey *key) {
    return cursor->base.until && hf_key_compare(cursor->base.order, key, cursor->base.until) >= 0;
}

static bool fail_in_block(Cursor *cursor, GError **error) {
    cursor->base.cell = NULL;
    return hf_file_fail_at(cursor->file, hf_index_walk_entry(&cursor->walk)->extent.offset, error);
}

/* A block that was written to the wrong offset passes its checksums. Its keys give it away. */
static bool check_against_index(Cursor *cursor, GError **error) {
    HfBlockCursor *cells = &cursor->cells;
    HfOrder order = cursor->base.order;
    HfKey low, high;
    if (!hf_block_cursor_seek(cells, NULL, error))
        return false;
    bool fits = !cells->cell || (hf_index_walk_key(&cursor->walk, &low) &&
                                 hf_key_compare(order, &cells->cell->key, &low) >= 0);
    if (fits && hf_index_walk_next_key(&cursor->walk, &high)) {
        /* Only a block of equal keys may begin with the next one's separator. */
        while (cells->cell && hf_key_compare(order, &cells->cell->key, &high) == 0)
            if (!hf_block_cursor_next(cells, error))
                return false;
        fits = !cells->cell || hf_key_compare(order, &cells->cell->key, &high) < 0;
    }
    cells->block->agrees_with_index = fits;
    return fits || hf_damaged(error, "the block's keys are outside the range that the index gives it");
}

static void stop_reading_ahead(Cursor *cursor) {
    g_clear_pointer(&cursor->ahead, hf_read_ahead_free);
    cursor->blocks_in_a_row = 0;
}

static HfBlock *load_block(Cursor *cursor, HfExtent extent, GError **error) {
    if (!hf_cancel_check(error))
        return NULL;
    if (++cursor->blocks_in_a_row == BLOCKS_BEFORE_READING_AHEAD && cursor->mode == HF_READ_BULK)
        cursor->ahead = hf_read_ahead_new(&cursor->walk, cursor->base.until, cursor->pooled->blocks_size);
    if (cursor->blocks_in_a_row == 1 && cursor->mode == HF_READ_POINTS && cursor->base.until &&
        !hf_cache_keeps_data(&cursor->file->context->budget))
        return hf_file_load_lazily(cursor->file, extent, error);
    HfBlock *block = cursor->ahead ? hf_read_ahead_take(cursor->ahead, extent.offset) : NULL;
    HfReadMode mode = cursor->blocks_in_a_row > BLOCKS_CACHED_IN_A_ROW ? HF_READ_BULK : cursor->mode;
    return block ? block : hf_file_block(cursor->file, extent, HF_BLOCK_DATA, mode, error);
}

static bool enter_block(Cursor *cursor, GError **error) {
    HfExtent extent = hf_index_walk_entry(&cursor->walk)->extent;
    if (!cursor->cells.block || cursor->cells.block->offset != extent.offset) {
        HfBlock *block = load_block(cursor, extent, error);
        if (!block)
            return false;
        hf_block_cursor_open(&cursor->cells, cursor->file, block);
    }
    return cursor->cells.block->agrees_with_index || cursor->base.order == HF_ORDER_UNKNOWN ||
           check_against_index(cursor, error);
}

static HfRowSpread find_row_spread(const Cursor *cursor, HfSlice row) {
    HfKey separator;
    if (!hf_index_walk_next_key(&cursor->walk, &separator) || hf_slice_equal(separator.row, row))
        return HF_ROW_MAY_GO_ON;
    /* A separator between two rows has no family. */
    bool began_earlier = hf_index_walk_can_step(&cursor->walk, HF_BACKWARD) &&
                         hf_index_walk_key(&cursor->walk, &separator) && separator.family.size &&
                         hf_slice_equal(separator.row, row);
    return began_earlier ? HF_ROW_ENDS_IN_BLOCK : HF_ROW_LIES_IN_BLOCK;
}

/* Goes on to later blocks if this one has run out, unless the index shows that the range ends first. */
static bool settle_forward(Cursor *cursor, GError **error) {
    cursor->base.cell = NULL;
    while (!cursor->cells.cell) {
        HfKey separator;
        if (!hf_index_walk_can_step(&cursor->walk, HF_FORWARD) ||
            (hf_index_walk_next_key(&cursor->walk, &separator) && is_past_end(cursor, &separator)))
            return true;
        if (!hf_index_walk_step(&cursor->walk, HF_FORWARD, error) || !enter_block(cursor, error) ||
            !hf_block_cursor_seek(&cursor->cells, NULL, error))
            return fail_in_block(cursor, error);
    }
    HfCell *cell = cursor->cells.cell;
    if (!cell->key.qualifier.size && cell->key.family.size)
        cell->row_spread = find_row_spread(cursor, cell->key.row);
    if (!is_past_end(cursor, &cell->key))
        cursor->base.cell = cell;
    return true;
}

static bool settle_backward(Cursor *cursor, const HfKey *from, GError **error) {
    cursor->base.cell = NULL;
    while (!cursor->cells.cell) {
        HfKey separator;
        bool range_begins_here =
            from && hf_index_walk_key(&cursor->walk, &separator) &&
            hf_key_compare(cursor->base.order, &separator, from) < (from->type == HF_MAXIMUM);
        if (range_begins_here || !hf_index_walk_can_step(&cursor->walk, HF_BACKWARD))
            return true;
        if (!hf_index_walk_step(&cursor->walk, HF_BACKWARD, error) || !enter_block(cursor, error) ||
            !hf_block_cursor_seek_before(&cursor->cells, NULL, error))
            return fail_in_block(cursor, error);
    }
    if (!from || hf_key_compare(cursor->base.order, &cursor->cells.cell->key, from) >= 0)
        cursor->base.cell = cursor->cells.cell;
    return true;
}

/* Whether the range misses the file's first and last key. The last is trusted only if a checksum covers it.
 */
static bool is_outside(const Cursor *cursor, HfRange range) {
    const HfFile *file = cursor->file;
    HfOrder order = cursor->base.order;
    HfKey first, last;
    if (!file->root.count || hf_range_is_empty(order, range))
        return true;
    if (range.until && hf_key_parse(file->layout.keys, file->root.entries[0].key, &first) &&
        hf_key_compare(order, &first, range.until) >= 0)
        return true;
    return range.from && file->format.checksum_type != HF_CHECKSUM_NONE && file->last_key.size &&
           hf_key_parse(file->layout.keys, file->last_key, &last) &&
           hf_row_compare(order, last.row, range.from->row) < 0;
}

static bool pin_file(Cursor *cursor, GError **error) {
    if (!cursor->file && (cursor->file = hf_file_pin(cursor->pooled, error)))
        hf_index_walk_init(&cursor->walk, cursor->file);
    return cursor->file && hf_file_check_cells(cursor->file, error);
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    stop_reading_ahead(cursor);
    cursor->is_placed = false;
    if (!pin_file(cursor, error))
        return false;
    if (hf_file_bloom_rejects(cursor->file, range) || is_outside(cursor, range))
        return true;
    if (!hf_index_walk_seek(&cursor->walk, range.from, error))
        return false;
    if (!enter_block(cursor, error) || !hf_block_cursor_seek(&cursor->cells, range.from, error))
        return fail_in_block(cursor, error);
    cursor->is_placed = true;
    return settle_forward(cursor, error);
}

/* Within the block that it is in, neither the Bloom filter nor the index has anything to add. */
static bool cursor_resume(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    const HfCell *cell = cursor->is_placed && base->order == HF_ORDER_BYTES ? cursor->cells.cell : NULL;
    HfKey separator;
    if (cell && hf_key_compare(base->order, &cell->key, range.from) >= 0)
        return settle_forward(cursor, error);
    if (!cell || !hf_index_walk_next_key(&cursor->walk, &separator) ||
        hf_key_compare(base->order, range.from, &separator) >= 0)
        return cursor_seek(base, range, error);
    return hf_block_cursor_seek(&cursor->cells, range.from, error) ? settle_forward(cursor, error)
                                                                   : fail_in_block(cursor, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    if (!hf_block_cursor_next(&cursor->cells, error))
        return fail_in_block(cursor, error);
    base->cell = cursor->cells.cell;
    return (base->cell && base->cell->key.qualifier.size && !base->until) || settle_forward(cursor, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    stop_reading_ahead(cursor);
    if (!pin_file(cursor, error))
        return false;
    if (is_outside(cursor, range))
        return true;
    if (!hf_index_walk_seek_before(&cursor->walk, range.until, error))
        return false;
    if (!enter_block(cursor, error) || !hf_block_cursor_seek_before(&cursor->cells, range.until, error))
        return fail_in_block(cursor, error);
    return settle_backward(cursor, range.from, error);
}

bool hf_file_cursor_previous(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return hf_block_cursor_previous(&cursor->cells, error) ? settle_backward(cursor, NULL, error)
                                                           : fail_in_block(cursor, error);
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    stop_reading_ahead(cursor);
    hf_block_cursor_clear(&cursor->cells);
    if (cursor->file) {
        hf_index_walk_clear(&cursor->walk);
        hf_file_unpin(cursor->file);
    }
    g_free(cursor);
}

HfCursor *hf_file_cursor_new(HfPooledFile *file, HfReadMode mode) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, cursor_free,
                                        cursor_resume};
    Cursor *cursor = g_new(Cursor, 1);
    cursor->base = (HfCursor){.class = &class, .order = file->order};
    cursor->pooled = file;
    cursor->file = NULL;
    cursor->mode = mode;
    cursor->cells = (HfBlockCursor){0};
    cursor->ahead = NULL;
    cursor->blocks_in_a_row = 0;
    cursor->is_placed = false;
    return &cursor->base;
}
