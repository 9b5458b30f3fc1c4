#include "cursor/rationed_cursor.h"

#include "cursor/cell_batch.h"

typedef struct {
    HfCursor base;
    HfCursorOpener *open;
    void *data;
    size_t size;

    HfBuffer ration;
    size_t position;
    HfCell cell;
    uint64_t equal_keys; /* how many of the cells so far have the key of the last one */
    bool has_more;
    GError *fault; /* what follows the ration, and is not to be reported before it is reached */
} Cursor;

static bool has_key(const Cursor *cursor, const HfCell *cell, const HfKey *key) {
    return cell && hf_key_compare(cursor->base.order, &cell->key, key) == 0;
}

static void copy_cells(Cursor *cursor, HfCursor *cells, HfKeyCopy *last) {
    for (bool ok = true; ok && cells->cell; ok = hf_cursor_next(cells, &cursor->fault)) {
        cursor->has_more =
            cursor->ration.size && cursor->ration.size + hf_batch_size(cells->cell) > cursor->size;
        if (cursor->has_more)
            return;
        cursor->equal_keys =
            cursor->equal_keys && has_key(cursor, cells->cell, &last->key) ? cursor->equal_keys + 1 : 1;
        hf_key_copy(last, &cells->cell->key);
        hf_batch_add(&cursor->ration, cells->cell);
    }
}

/* Begins at `from`, but passes over the cells with that key that were given already. */
static void fetch(Cursor *cursor, const HfKey *from) {
    g_auto(HfKeyCopy) last = {0};
    g_autoptr(HfCursor) cells = cursor->open(cursor->data);
    bool ok = hf_cursor_seek(cells, (HfRange){from, cursor->base.until}, &cursor->fault);
    if (cursor->equal_keys)
        hf_key_copy(&last, from);
    for (uint64_t i = 0; ok && i < cursor->equal_keys && has_key(cursor, cells->cell, &last.key); i++)
        ok = hf_cursor_next(cells, &cursor->fault);
    cursor->ration.size = cursor->position = 0;
    cursor->has_more = false;
    hf_buffer_reserve(&cursor->ration, cursor->size);
    if (ok)
        copy_cells(cursor, cells, &last);
}

static bool show_next(Cursor *cursor, GError **error) {
    cursor->base.cell = NULL;
    if (cursor->position == cursor->ration.size)
        return hf_check(cursor->fault, error);
    cursor->position = hf_batch_read(&cursor->ration, cursor->position, &cursor->cell);
    cursor->base.cell = &cursor->cell;
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    g_clear_error(&cursor->fault);
    cursor->equal_keys = 0;
    fetch(cursor, range.from);
    return show_next(cursor, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    if (cursor->position == cursor->ration.size && cursor->has_more)
        fetch(cursor, &cursor->cell.key);
    return show_next(cursor, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    g_autoptr(HfCursor) cells = cursor->open(cursor->data);
    g_clear_error(&cursor->fault);
    cursor->ration.size = cursor->position = 0;
    if (hf_cursor_peek_last(cells, range, &cursor->fault) && cells->cell)
        hf_batch_add(&cursor->ration, cells->cell);
    return show_next(cursor, error);
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    hf_buffer_clear(&cursor->ration);
    g_clear_error(&cursor->fault);
    g_free(cursor);
}

HfCursor *hf_rationed_cursor_new(HfOrder order, HfCursorOpener *open, void *data, size_t size) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){{.class = &class, .order = order}, open, data, .size = size};
    return &cursor->base;
}
