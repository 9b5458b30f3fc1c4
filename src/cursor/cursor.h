/* The one way to move among cells, be they a file's, a table's, or what a filter leaves of another cursor's.
 * A cursor belongs to one thread at a time. After a failure it can only seek again, or be freed. */
#pragma once

#include "base/error.h"
#include "format/order.h"

/* Keys from `from` up to but not including `until`. NULL is no bound. A cursor reads nothing that lies
 * outside, which keeps damage local; and a range within one row or column lets it ask a Bloom filter. */
typedef struct {
    const HfKey *from, *until;
} HfRange;

#define HF_WHOLE_RANGE ((HfRange){NULL, NULL})

typedef struct HfCursor HfCursor;

typedef struct {
    bool (*seek)(HfCursor *cursor, HfRange range, GError **error);
    bool (*next)(HfCursor *cursor, GError **error);
    bool (*peek_last)(HfCursor *cursor, HfRange range, GError **error);
    void (*free)(HfCursor *cursor);
    bool (*resume)(HfCursor *cursor, HfRange range, GError **error); /* optional */
} HfCursorClass;

struct HfCursor {
    const HfCursorClass *class;
    HfOrder order;
    const HfCell *cell; /* NULL at the end. Valid until the cursor moves. */
    const HfKey *until;
};

/* Stands on the first cell of `range`. Its `until` must last until the next seek; neither may point into
 * `cell`. */
static inline bool hf_cursor_seek(HfCursor *cursor, HfRange range, GError **error) {
    cursor->cell = NULL;
    cursor->until = range.until;
    return cursor->class->seek(cursor, range, error);
}

/* The same for a cursor that has just run off the end of a range, where `range` begins at that end or later.
 */
static inline bool hf_cursor_resume(HfCursor *cursor, HfRange range, GError **error) {
    cursor->cell = NULL;
    cursor->until = range.until;
    return (cursor->class->resume ? cursor->class->resume : cursor->class->seek)(cursor, range, error);
}

/* The cursor must be on a cell. */
static inline bool hf_cursor_next(HfCursor *cursor, GError **error) {
    return cursor->class->next(cursor, error);
}

/* Shows the key of the last stored cell in `range`, even if a filter would hide that cell. A seek must
 * follow. */
static inline bool hf_cursor_peek_last(HfCursor *cursor, HfRange range, GError **error) {
    cursor->cell = NULL;
    cursor->until = NULL;
    return cursor->class->peek_last(cursor, range, error);
}

static inline void hf_cursor_free(HfCursor *cursor) {
    cursor->class->free(cursor);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfCursor, hf_cursor_free)

/* Moves forward past the cells of key->row that come before `key`: by steps if they are few, else by a seek.
 */
bool hf_cursor_skip(HfCursor *cursor, const HfKey *key, GError **error);

/* What two ranges have in common. */
HfRange hf_range_narrow(HfOrder order, HfRange a, HfRange b);

static inline bool hf_range_is_empty(HfOrder order, HfRange range) {
    return range.from && range.until && hf_key_compare(order, range.from, range.until) >= 0;
}

/* A pair of bounds, for ranges to point to. */
typedef struct {
    HfKey from, until;
} HfBounds;

static inline HfRange hf_row_range(HfBounds *bounds, HfSlice row) {
    *bounds = (HfBounds){hf_key_before_row(row), hf_key_after_row(row)};
    return (HfRange){&bounds->from, &bounds->until};
}

static inline HfRange hf_column_range(HfBounds *bounds, const HfKey *key) {
    *bounds =
        (HfBounds){hf_key_before_column(key->row, key->family, key->qualifier), hf_key_after_column(key)};
    return (HfRange){&bounds->from, &bounds->until};
}

/* Rows from `from` up to but not including `to`, where the empty row is no bound. */
static inline HfRange hf_rows_range(HfBounds *bounds, HfSlice from, HfSlice to) {
    *bounds = (HfBounds){hf_key_before_row(from), hf_key_before_row(to)};
    return (HfRange){from.size ? &bounds->from : NULL, to.size ? &bounds->until : NULL};
}

/* Sets `out` to the least bytes after all that begin with `prefix`. Leaves it empty if there are none. */
HfSlice hf_prefix_end(HfSlice prefix, HfBuffer *out);
