/* rows/ and versions/, down to each row's list of columns. */
#include "query/scan.h"
#include "tree/branches.h"

static bool start_query(const HfNode *folder, HfQuery *query, GError **error) {
    return hf_view_query(hf_node_view(folder), (HfCellChoice)folder->number, query, error);
}

static HfNode *lookup_row(HfNode *folder, HfSlice row, GError **error) {
    HfQuery query;
    HfBounds bounds;
    if (!start_query(folder, &query, error))
        return NULL;
    g_autoptr(HfCursor) cursor = hf_query_cursor(&query);
    if (!hf_cursor_seek(cursor, hf_row_range(&bounds, row), error))
        return NULL;
    return cursor->cell ? hf_node_new(&hf_row_class, folder, folder->number, row) : hf_node_not_found(error);
}

static bool add_row(HfLister *lister, HfNode *folder, HfSlice row) {
    /* An empty checkpoint means the start. The empty row is first, or in reverse last, so that costs one pass
     * at most. */
    return hf_lister_add_key(lister, row, hf_node_new(&hf_row_class, folder, folder->number, row), row);
}

static bool list_rows(HfNode *folder, HfLister *lister, GError **error) {
    HfQuery query;
    if (!start_query(folder, &query, error))
        return false;
    HfBounds bounds;
    g_auto(HfBuffer) end = {0};
    HfSlice prefix = query.store->order == HF_ORDER_BYTES ? hf_node_prefix(folder) : HF_EMPTY;
    HfRange range = hf_rows_range(&bounds, prefix, hf_prefix_end(prefix, &end));
    g_auto(HfScan) scan;
    hf_scan_init(&scan, &query);
    bool ok = lister->resume.size ? hf_scan_resume(&scan, range, lister->resume, error)
                                  : hf_scan_seek(&scan, range, error);
    while (ok && scan.cell && add_row(lister, folder, scan.cell->key.row))
        ok = hf_scan_next_row(&scan, error);
    return ok;
}

const HfNodeClass hf_rows_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_row, .list = list_rows};

static bool seek_column(HfCursor *cursor, const HfKey *key, HfBounds *bounds, GError **error) {
    return hf_cursor_seek(cursor, hf_column_range(bounds, key), error);
}

/* HBase's families have no colons, but a file's could; so each colon is tried as the one that ends the
 * family. */
static bool find_column(HfCursor *cursor, HfSlice row, HfSlice column, HfBounds *bounds, GError **error) {
    HfKey key = {.row = row};
    if (hf_slice_is(column, "value"))
        return seek_column(cursor, &key, bounds, error);
    for (size_t i = 0; column.size > 1 && i < MIN(column.size, UINT8_MAX + 1) && !cursor->cell; i++) {
        key.family = hf_slice_head(column, i);
        key.qualifier = hf_slice_skip(column, i + 1);
        if (column.data[i] == ':' && !seek_column(cursor, &key, bounds, error))
            return false;
    }
    return true;
}

static HfNode *lookup_column(HfNode *folder, HfSlice column, GError **error) {
    HfQuery query;
    HfBounds bounds;
    if (!start_query(folder, &query, error))
        return NULL;
    query.skips_values = folder->number != HF_CELLS_NEWEST;
    g_autoptr(HfCursor) cursor = hf_query_cursor(&query);
    if (!find_column(cursor, hf_node_row(folder), column, &bounds, error))
        return NULL;
    if (!cursor->cell)
        return hf_node_not_found(error);
    HfNode *node = hf_column_node_new(folder, cursor->cell);
    if (node->class->kind == HF_NODE_FILE)
        node->size = cursor->cell->value.size;
    return node;
}

/* A checkpoint is a column's family size, family and qualifier. */
static HfKey first_column(const HfNode *folder, const HfLister *lister) {
    HfKey key = hf_key_before_row(hf_node_row(folder));
    HfReader checkpoint = hf_reader(lister->resume);
    if (lister->resume.size) {
        key.family = hf_read_bytes(&checkpoint, hf_read_u8(&checkpoint));
        key.qualifier = checkpoint.rest;
    } else {
        hf_column_parse(hf_node_prefix(folder), &key);
    }
    return key;
}

typedef struct {
    HfBuffer name, checkpoint;
    HfKeyCopy key;
} Column;

static void column_clear(Column *column) {
    hf_buffer_clear(&column->name);
    hf_buffer_clear(&column->checkpoint);
    hf_key_copy_clear(&column->key);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Column, column_clear)

static bool add_column(HfLister *lister, HfNode *folder, const HfCell *cell, Column *column) {
    hf_key_copy(&column->key, &cell->key);
    column->name.size = column->checkpoint.size = 0;
    hf_put_column(&column->name, &cell->key);
    hf_put_u8(&column->checkpoint, (uint8_t)cell->key.family.size);
    hf_put(&column->checkpoint, cell->key.family);
    hf_put(&column->checkpoint, cell->key.qualifier);
    HfSlice name = hf_buffer_slice(&column->name), prefix = hf_node_prefix(folder);
    bool is_past_prefix = hf_slice_find(prefix, ':') < prefix.size && !hf_slice_has_prefix(name, prefix);
    return !is_past_prefix && hf_lister_add_key(lister, name, hf_column_node_new(folder, cell),
                                                hf_buffer_slice(&column->checkpoint));
}

static bool list_columns(HfNode *folder, HfLister *lister, GError **error) {
    HfQuery query;
    if (!start_query(folder, &query, error))
        return false;
    HfKey from = first_column(folder, lister), until = hf_key_after_row(from.row);
    g_autoptr(HfCursor) cursor = hf_query_cursor(&query);
    g_auto(Column) column = {0};
    bool ok = hf_cursor_seek(cursor, (HfRange){&from, &until}, error);
    while (ok && cursor->cell && add_column(lister, folder, cursor->cell, &column)) {
        HfKey end = hf_key_after_column(&column.key.key);
        ok = hf_cursor_next(cursor, error) && hf_cursor_skip(cursor, &end, error);
    }
    return ok;
}

const HfNodeClass hf_row_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_column, .list = list_columns};
