#include "query/visible_cursor.h"

#include "query/column_exit.h"
#include "query/deletes.h"

typedef struct {
    HfCursor base;
    HfCursor *stored;
    HfQuery query;
    int64_t versions;
    bool keeps_stored_cells; /* of families whose answers do not depend on sequence ids */
    HfDeletes deletes;
    HfKeyCopy column;
    bool has_column;
    int64_t shown; /* of this column */
    HfColumnExit exit;
} Cursor;

/* Rows follow each other with the same family, and the store need not be asked again. */
static HfFamilyRules rules_of(const Cursor *cursor, HfSlice family) {
    return cursor->has_column && hf_slice_equal(family, cursor->column.key.family)
               ? cursor->deletes.rules
               : hf_store_rules(cursor->query.store, family);
}

static void enter_column(Cursor *cursor, const HfKey *key) {
    bool is_same_family = cursor->has_column && hf_key_same_family(key, &cursor->column.key);
    if (is_same_family && hf_slice_equal(key->qualifier, cursor->column.key.qualifier))
        return;
    if (!is_same_family)
        hf_deletes_start_family(&cursor->deletes, rules_of(cursor, key->family));
    hf_deletes_start_column(&cursor->deletes);
    hf_key_copy(&cursor->column, key);
    cursor->has_column = true;
    cursor->shown = 0;
    cursor->exit = (HfColumnExit){0};
}

static bool has_outlived(const Cursor *cursor, int64_t timestamp, int64_t ttl) {
    const HfSettings *settings = cursor->query.store->context->settings;
    int64_t expiry = 0;
    return settings->now.is_given && !__builtin_add_overflow(timestamp, ttl, &expiry) &&
           expiry < settings->now.milliseconds;
}

static bool has_outlived_own_ttl(const Cursor *cursor, const HfCell *cell) {
    HfSlice tag;
    if (!cell->tags.size || !hf_tags_find(cell->tags, HF_TAG_TTL, &tag))
        return false;
    HfReader in = hf_reader(tag);
    int64_t ttl = (int64_t)hf_read_u64(&in);
    return hf_reader_done(&in) && has_outlived(cursor, cell->key.timestamp, ttl);
}

/* A Put after asof= is not shown and takes up no version, but the delete rules must still see it. No HBase
 * shows a negative timestamp: old releases begin every time range at 0, and newer ones refuse the cell. */
static bool is_ignored(const Cursor *cursor, const HfCell *cell) {
    const HfKey *key = &cell->key;
    if (key->type == HF_PUT)
        return key->timestamp < 0 ||
               key->timestamp > hf_filters_number(cursor->query.filters, HF_FILTER_AT, INT64_MAX) ||
               has_outlived_own_ttl(cursor, cell);
    return !hf_type_is_marker(key->type) || !hf_query_keeps_time(&cursor->query, key) ||
           has_outlived_own_ttl(cursor, cell);
}

static bool takes_a_version(Cursor *cursor, const HfCell *put) {
    const HfFamilyRules *rules = &cursor->deletes.rules;
    int64_t room = MIN(cursor->versions, rules->max_versions) - cursor->shown;
    if (room <= (rules->has_new_version_behavior ? 1 : 0))
        hf_column_exit_begin(&cursor->exit, put, HF_EXIT_FOR_VERSIONS);
    cursor->shown += room > 0;
    return room > 0;
}

static bool is_put_visible(Cursor *cursor, const HfCell *put) {
    const HfFamilyRules *rules = &cursor->deletes.rules;
    HfPutFate fate = hf_deletes_judge(&cursor->deletes, put);
    if (fate == HF_PUT_COLUMN_DELETED)
        hf_column_exit_begin(&cursor->exit, put, HF_EXIT_FOR_MARKER);
    if (fate != HF_PUT_KEPT ||
        put->key.timestamp > hf_filters_number(cursor->query.filters, HF_FILTER_ASOF, INT64_MAX) ||
        !takes_a_version(cursor, put))
        return false;
    return cursor->shown <= rules->min_versions || rules->ttl == INT64_MAX ||
           !has_outlived(cursor, put->key.timestamp, rules->ttl);
}

static bool is_visible(Cursor *cursor, const HfCell *cell) {
    enter_column(cursor, &cell->key);
    if (cursor->keeps_stored_cells && !cursor->deletes.rules.has_new_version_behavior)
        return hf_query_keeps_time(&cursor->query, &cell->key);
    if (hf_column_exit_passes(&cursor->exit, cell) || is_ignored(cursor, cell))
        return false;
    if (cell->key.type == HF_PUT)
        return is_put_visible(cursor, cell);
    hf_deletes_add(&cursor->deletes, cell);
    return false;
}

static bool settle(Cursor *cursor, GError **error) {
    HfCursor *stored = cursor->stored;
    cursor->base.cell = NULL;
    while (stored->cell && !is_visible(cursor, stored->cell))
        if (!hf_cursor_next(stored, error))
            return false;
    cursor->base.cell = stored->cell;
    return true;
}

/* A family's markers stand at its start, in the column with the empty qualifier. */
static bool read_family_markers(Cursor *cursor, const HfKey *key, GError **error) {
    HfBounds bounds;
    HfKey markers = {.row = key->row, .family = key->family};
    bool ok = hf_cursor_seek(cursor->stored, hf_column_range(&bounds, &markers), error);
    for (; ok && cursor->stored->cell; ok = hf_cursor_next(cursor->stored, error))
        is_visible(cursor, cursor->stored->cell);
    return ok;
}

static bool skip_before(Cursor *cursor, const HfKey *key, GError **error) {
    while (cursor->base.cell && hf_key_same_column(&cursor->base.cell->key, key) &&
           hf_key_compare_in_row(&cursor->base.cell->key, key) < 0)
        if (!hf_cursor_next(&cursor->base, error))
            return false;
    return true;
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    const HfKey *from = range.from;
    cursor->has_column = false;
    if (!from || from->type == HF_MINIMUM)
        return hf_cursor_seek(cursor->stored, range, error) && settle(cursor, error);
    /* Whether a cell shows depends on all before it in its column. */
    HfKey start = hf_key_before_column(from->row, from->family, from->qualifier);
    HfRange rest = {&start, range.until};
    return (from->qualifier.size
                ? read_family_markers(cursor, from, error) && hf_cursor_resume(cursor->stored, rest, error)
                : hf_cursor_seek(cursor->stored, rest, error)) &&
           settle(cursor, error) && skip_before(cursor, from, error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    return hf_cursor_next(cursor->stored, error) && settle(cursor, error);
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    HfCursor *stored = ((Cursor *)base)->stored;
    bool ok = hf_cursor_peek_last(stored, range, error);
    base->cell = stored->cell;
    return ok;
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    hf_cursor_free(cursor->stored);
    hf_deletes_clear(&cursor->deletes);
    hf_key_copy_clear(&cursor->column);
    g_free(cursor);
}

HfCursor *hf_visible_cursor_new(HfCursor *stored, const HfQuery *query, int64_t versions) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){.base = {.class = &class, .order = stored->order},
                       .stored = stored,
                       .query = *query,
                       .versions = versions ? versions : INT64_MAX,
                       .keeps_stored_cells = !versions};
    return &cursor->base;
}
