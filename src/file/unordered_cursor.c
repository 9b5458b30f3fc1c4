/* All that we assume of an unknown comparator is that it keeps each row together, with its cells in the usual
 * order. Most such comparators are HBase's own under another name, so the index is tried first, and the
 * answer checked. */
#include "file/unordered_cursor.h"

#include "file/file_cursor.h"

typedef struct {
    HfCursor base;
    HfCursor *file;
} Cursor;

typedef enum { OTHER_ROW, BEFORE_KEY, FROM_KEY } Side;

static Side side_of(const HfCell *cell, const HfKey *key) {
    if (!cell || !hf_slice_equal(cell->key.row, key->row))
        return OTHER_ROW;
    return hf_key_compare_in_row(&cell->key, key) < 0 ? BEFORE_KEY : FROM_KEY;
}

/* Whether `key` belongs between two neighbouring cells. */
static bool falls_between(Side left, Side right) {
    return (left == BEFORE_KEY && right != BEFORE_KEY) || (left == OTHER_ROW && right == FROM_KEY);
}

static bool try_index(HfCursor *file, const HfKey *key, bool *found, GError **error) {
    if (!hf_cursor_peek_last(file, (HfRange){NULL, key}, error))
        return false;
    Side left = side_of(file->cell, key);
    if (!(file->cell ? hf_cursor_next(file, error) : hf_cursor_seek(file, HF_WHOLE_RANGE, error)))
        return false;
    *found = falls_between(left, side_of(file->cell, key));
    return true;
}

/* Leaves the file's cursor on the first cell from `key` on. If the row is not stored, clears *found. */
static bool locate(HfCursor *file, const HfKey *key, bool *found, GError **error) {
    if (!try_index(file, key, found, error))
        return false;
    if (*found)
        return true;
    bool ok = hf_cursor_seek(file, HF_WHOLE_RANGE, error);
    for (Side left = OTHER_ROW; ok; ok = hf_cursor_next(file, error)) {
        *found = falls_between(left, side_of(file->cell, key));
        if (*found || !file->cell)
            return true;
        left = side_of(file->cell, key);
    }
    return false;
}

/* A range that ends at all must end in the row in which it begins. */
static bool show(Cursor *cursor) {
    const HfCell *cell = cursor->file->cell;
    cursor->base.cell = !cursor->base.until || side_of(cell, cursor->base.until) == BEFORE_KEY ? cell : NULL;
    return true;
}

static bool refuse(GError **error) {
    return hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "this needs the order of rows, and the file's comparator is unknown");
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    if (range.until && (!range.from || !hf_slice_equal(range.from->row, range.until->row)))
        return refuse(error);
    bool found = true;
    if (!(range.from ? locate(cursor->file, range.from, &found, error)
                     : hf_cursor_seek(cursor->file, range, error)))
        return false;
    return found ? show(cursor) : range.until || refuse(error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return hf_cursor_next(cursor->file, error) && show(cursor);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    HfCursor *file = cursor->file;
    bool found = true;
    if (range.until && !locate(file, range.until, &found, error))
        return false;
    if (!found || range.from)
        return refuse(error);
    return (range.until && file->cell ? hf_file_cursor_previous(file, error)
                                      : hf_cursor_peek_last(file, HF_WHOLE_RANGE, error)) &&
           show(cursor);
}

static void cursor_free(HfCursor *base) {
    hf_cursor_free(((Cursor *)base)->file);
    g_free(base);
}

HfCursor *hf_unordered_cursor_new(HfCursor *file_cursor) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){{.class = &class, .order = HF_ORDER_UNKNOWN}, file_cursor};
    return &cursor->base;
}
