/* A file's cursor, confined to a reference's half, with a bulk load's sequence id. */
#include "table/store_file.h"

typedef struct {
    HfCursor base;
    HfStoreFile *file;
    HfCursor *cells; /* NULL if the file would not open */
    HfCell changed;
} Cursor;

static bool show(Cursor *cursor) {
    const HfStoreFile *file = cursor->file;
    const HfCell *cell = cursor->base.cell = cursor->cells->cell;
    /* HBase does not look ahead in the index when it reads half a file. */
    bool hides_index = cell && file->is_reference && !cell->key.qualifier.size;
    if (!cell || !(file->overrides_sequence_ids || hides_index))
        return true;
    cursor->changed = *cell;
    if (hides_index)
        cursor->changed.row_spread = HF_ROW_MAY_GO_ON;
    if (file->overrides_sequence_ids) {
        cursor->changed.sequence_id = MAX(file->sequence_id, 0);
        cursor->changed.has_sequence_id = true;
    }
    cursor->base.cell = &cursor->changed;
    return true;
}

static bool is_in_other_family(const HfStoreFile *file, HfRange range) {
    return file->home->has_name && range.from && range.until && range.until->type != HF_MINIMUM &&
           hf_key_same_family(range.from, range.until) && !hf_slice_is(range.from->family, file->family);
}

static bool move(HfCursor *base, HfRange range, bool (*how)(HfCursor *, HfRange, GError **), GError **error) {
    Cursor *cursor = (Cursor *)base;
    range = hf_range_narrow(base->order, range, hf_store_file_half(cursor->file));
    if (hf_range_is_empty(base->order, range) || is_in_other_family(cursor->file, range))
        return true;
    return hf_check(cursor->file->error, error) && how(cursor->cells, range, error) && show(cursor);
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    return move(base, range, hf_cursor_seek, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    return move(base, range, hf_cursor_peek_last, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return hf_cursor_next(cursor->cells, error) && show(cursor);
}

static void cursor_free(HfCursor *base) {
    g_clear_pointer(&((Cursor *)base)->cells, hf_cursor_free);
    g_free(base);
}

HfCursor *hf_store_file_cursor(HfStore *store, const HfSelection *selection) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    HfStoreFile *file = (HfStoreFile *)store;
    HfCursor *cells = file->whole ? file->whole->class->cursor(file->whole, selection) : NULL;
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){.base = {.class = &class, .order = store->order}, .file = file, .cells = cells};
    return &cursor->base;
}
