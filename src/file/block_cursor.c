#include "file/block_cursor.h"

#include "base/limits.h"
#include "file/lazy_block.h"

/* Building a table costs about as much as three searches without one, and reading one value by path makes
 * four. */
enum { SEEKS_WORTH_A_TABLE = 8 };

typedef struct {
    uint32_t key_start, key_size, tags_size; /* the tags follow the key */
    uint32_t value_start, value_size;
    int64_t sequence_id;
} Entry;

/* The entries are followed by the keys. Values stay in the block. */
struct HfCellTable {
    uint32_t count;
    Entry entries[];
};

static bool start_decoder(const HfBlockCursor *cursor, HfDecoder *decoder, GError **error) {
    const HfBlock *block = cursor->block;
    bool ok = hf_decoder_start(decoder, cursor->file->layout, block->type == HF_BLOCK_ENCODED_DATA,
                               block->content, error);
    decoder->cell.block = block->offset;
    return ok;
}

static uint32_t value_start(const HfBlock *block, const HfCell *cell) {
    return cell->value.data ? (uint32_t)(cell->value.data - block->content.data) : 0;
}

static bool decode_all(const HfBlockCursor *cursor, HfBuffer *table, HfBuffer *keys, GError **error) {
    g_auto(HfDecoder) decoder = {0};
    if (!start_decoder(cursor, &decoder, error))
        return false;
    while (hf_decoder_next(&decoder)) {
        const HfCell *cell = &decoder.cell;
        Entry entry = {(uint32_t)keys->size,       (uint32_t)decoder.flat_key.size,
                       (uint32_t)cell->tags.size,  value_start(cursor->block, cell),
                       (uint32_t)cell->value.size, cell->sequence_id};
        hf_put(table, hf_slice(&entry, sizeof entry));
        hf_put(keys, decoder.flat_key);
        hf_put(keys, cell->tags);
        if (table->size + keys->size > HF_MAX_BLOCK_SIZE)
            return hf_damaged(error, "the block's keys expand past the block size limit of %d bytes",
                              HF_MAX_BLOCK_SIZE);
    }
    return hf_decoder_check(&decoder, error);
}

static bool build_table(HfBlockCursor *cursor, GError **error) {
    g_auto(HfBuffer) entries = {0};
    g_auto(HfBuffer) keys = {0};
    if (!decode_all(cursor, &entries, &keys, error))
        return false;
    size_t size = sizeof(HfCellTable) + entries.size + keys.size;
    HfCellTable *table = g_malloc(size), *none = NULL;
    table->count = (uint32_t)(entries.size / sizeof(Entry));
    memcpy(table->entries, hf_buffer_text(&entries), entries.size);
    memcpy(&table->entries[table->count], hf_buffer_text(&keys), keys.size);
    if (atomic_compare_exchange_strong(&cursor->block->cells, &none, table))
        hf_cache_charge(cursor->file->context->cache, cursor->block, size);
    else
        g_free(table);
    return true;
}

static const uint8_t *table_key(const HfBlockCursor *cursor, const Entry *entry, HfKey *key) {
    const uint8_t *bytes = (const uint8_t *)&cursor->table->entries[cursor->table->count] + entry->key_start;
    hf_key_parse(cursor->file->layout.keys, hf_slice(bytes, entry->key_size), key);
    return bytes;
}

static bool get_row(const void *data, uint32_t number, HfSlice *row) {
    const HfBlockCursor *cursor = data;
    HfKey key;
    table_key(cursor, &cursor->table->entries[number], &key);
    *row = key.row;
    return true;
}

/* The decoder goes on from where it is. */
static bool finish_block(HfBlockCursor *cursor, GError **error) {
    HfBlock *block = cursor->block;
    bool is_decoding = hf_block_is_lazy(block) && cursor->cell;
    return hf_lazy_block_finish(cursor->file, block, error) &&
           (!is_decoding || hf_lazy_block_feed(cursor->file, block, &cursor->decoder, error));
}

static bool use_table(HfBlockCursor *cursor, GError **error) {
    HfBlock *block = cursor->block;
    const HfFile *file = cursor->file;
    bool is_new = !block->cells;
    if (is_new && !(finish_block(cursor, error) && build_table(cursor, error)))
        return false;
    cursor->table = block->cells;
    if (is_new && file->order == HF_ORDER_BYTES)
        hf_cache_add_hints(file->context->cache, block, cursor->table->count, get_row, cursor);
    return true;
}

/* One before the first is UINT32_MAX, and so is out of range too. */
static bool stand_on(HfBlockCursor *cursor, uint32_t position) {
    cursor->position = position;
    cursor->cell = NULL;
    if (position >= cursor->table->count)
        return true;
    const Entry *entry = &cursor->table->entries[position];
    HfCell *cell = &cursor->table_cell;
    cell->tags = hf_slice(table_key(cursor, entry, &cell->key) + entry->key_size, entry->tags_size);
    cell->value = hf_slice(cursor->block->content.data + entry->value_start, entry->value_size);
    __builtin_prefetch(cell->value.data);
    cell->sequence_id = entry->sequence_id;
    cell->has_sequence_id = cursor->file->layout.has_sequence_ids;
    cell->block = cursor->block->offset;
    cursor->cell = cell;
    return true;
}

static uint32_t count_before(const HfBlockCursor *cursor, const HfKey *key) {
    uint32_t low = 0, high = cursor->table->count;
    const HfRowHints *hints = cursor->block->hints;
    if (hints)
        hf_row_hints_narrow(hints, key->row, &low, &high);
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        HfKey found;
        table_key(cursor, &cursor->table->entries[middle], &found);
        if (hf_key_compare(cursor->file->order, &found, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void hf_block_cursor_open(HfBlockCursor *cursor, HfFile *file, HfBlock *block) {
    g_clear_pointer(&cursor->block, hf_block_unref);
    cursor->file = file;
    cursor->block = block;
    cursor->table = NULL;
    cursor->cell = NULL;
}

void hf_block_cursor_clear(HfBlockCursor *cursor) {
    g_clear_pointer(&cursor->block, hf_block_unref);
    hf_decoder_clear(&cursor->decoder);
}

/* At the end of the block, at damage, or at a cell of a lazy block that is not all there yet. */
static bool stop_decoding(HfBlockCursor *cursor, GError **error) {
    HfDecoder *decoder = &cursor->decoder;
    cursor->cell = NULL;
    if (!hf_block_is_lazy(cursor->block))
        return hf_decoder_check(decoder, error);
    bool ok =
        hf_lazy_block_finish(cursor->file, cursor->block, error) && start_decoder(cursor, decoder, error);
    for (uint32_t i = 0; ok && i <= cursor->position; i++)
        if (!hf_decoder_next(decoder))
            return hf_decoder_check(decoder, error);
    cursor->cell = ok ? &decoder->cell : NULL;
    return ok;
}

static inline __attribute__((always_inline)) bool decode_next(HfBlockCursor *cursor, GError **error) {
    HfDecoder *decoder = &cursor->decoder;
    cursor->cell = NULL;
    if (hf_block_is_lazy(cursor->block) && !hf_lazy_block_is_fed(cursor->block, decoder) &&
        !hf_lazy_block_feed(cursor->file, cursor->block, decoder, error))
        return false;
    cursor->position++;
    cursor->cell = &decoder->cell;
    return hf_decoder_next(decoder) || stop_decoding(cursor, error);
}

bool hf_block_cursor_next(HfBlockCursor *cursor, GError **error) {
    return cursor->table ? stand_on(cursor, cursor->position + 1) : decode_next(cursor, error);
}

static bool restart(HfBlockCursor *cursor, const HfKey *key, GError **error) {
    HfDecoder *decoder = &cursor->decoder;
    cursor->cell = NULL;
    cursor->position = UINT32_MAX;
    if ((hf_block_is_lazy(cursor->block) && !hf_lazy_block_begin(cursor->file, cursor->block, error)) ||
        !start_decoder(cursor, decoder, error))
        return false;
    cursor->is_position_known = !key || !decoder->encoding->skip_to_row;
    if (!cursor->is_position_known)
        decoder->encoding->skip_to_row(decoder, cursor->file->order, key->row);
    return hf_block_cursor_next(cursor, error);
}

static inline bool is_before(const HfBlockCursor *cursor, const HfKey *key) {
    return key && cursor->cell && hf_key_compare(cursor->file->order, &cursor->cell->key, key) < 0;
}

static bool search_by_decoding(HfBlockCursor *cursor, const HfKey *key, GError **error) {
    bool can_go_on = is_before(cursor, key) && !cursor->decoder.encoding->skip_to_row;
    if (!can_go_on && !restart(cursor, key, error))
        return false;
    while (is_before(cursor, key))
        if (!decode_next(cursor, error))
            return false;
    return true;
}

bool hf_block_cursor_seek(HfBlockCursor *cursor, const HfKey *key, GError **error) {
    HfBlock *block = cursor->block;
    /* If the table cannot be built, the cells before the damage can still be decoded. */
    if (block->cells || (key && ++block->seek_count == SEEKS_WORTH_A_TABLE))
        use_table(cursor, NULL);
    return cursor->table ? stand_on(cursor, key ? count_before(cursor, key) : 0)
                         : search_by_decoding(cursor, key, error);
}

bool hf_block_cursor_seek_before(HfBlockCursor *cursor, const HfKey *key, GError **error) {
    return use_table(cursor, error) &&
           stand_on(cursor, (key ? count_before(cursor, key) : cursor->table->count) - 1);
}

/* After a jump by the row index. In that encoding no two cells' values begin at the same byte. */
static uint32_t find_position(const HfBlockCursor *cursor) {
    uint32_t position = 0, start = value_start(cursor->block, cursor->cell);
    while (position < cursor->table->count && cursor->table->entries[position].value_start != start)
        position++;
    return position;
}

bool hf_block_cursor_previous(HfBlockCursor *cursor, GError **error) {
    bool is_lost = !cursor->table && !cursor->is_position_known;
    return use_table(cursor, error) &&
           stand_on(cursor, (is_lost ? find_position(cursor) : cursor->position) - 1);
}
