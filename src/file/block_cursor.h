/* Moves among the cells of one data block.
 *
 * Cells are decoded as they are met, which is cheapest for a block that is used once. A block that is
 * searched often, or walked backward, gets a table of its keys that stays with it in the cache. */
#pragma once

#include "file/file.h"

/* Start one as {0}. The caller adds file and offset to errors. */
typedef struct {
    HfCell *cell; /* NULL past either end */

    /* Private. */
    HfFile *file;
    HfBlock *block;
    HfDecoder decoder;
    const HfCellTable *table; /* if set, the position is in this and not in the decoder */
    uint32_t position;
    bool is_position_known;
    HfCell table_cell;
} HfBlockCursor;

/* Takes over a reference to `block`. The cursor is then on no cell. */
void hf_block_cursor_open(HfBlockCursor *cursor, HfFile *file, HfBlock *block);

void hf_block_cursor_clear(HfBlockCursor *cursor);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfBlockCursor, hf_block_cursor_clear)

/* To the first cell at or after `key`; to the first of all for NULL. */
bool hf_block_cursor_seek(HfBlockCursor *cursor, const HfKey *key, GError **error);

/* To the last cell before `key`; to the last of all for NULL. */
bool hf_block_cursor_seek_before(HfBlockCursor *cursor, const HfKey *key, GError **error);

bool hf_block_cursor_next(HfBlockCursor *cursor, GError **error);
bool hf_block_cursor_previous(HfBlockCursor *cursor, GError **error);
