/* Below a row: a value in rows/, and a column's folder of cells in versions/. These nodes hold keys and no
 * values. */
#include "base/parse.h"
#include "base/text.h"
#include "tree/branches.h"

static const int64_t YEAR_10000 = 253402300800000;

static const HfNodeClass value_class, column_class, version_class;

/* Tells a column's cells apart. Cells with one timestamp and type are numbered from 0. */
typedef struct {
    int64_t timestamp;
    uint32_t type, repeat;
} Version;

/* A column's node has the family and qualifier as its key, and the family's size as its number. */
static HfKey column_of(const HfNode *node) {
    HfSlice both = hf_node_key(node);
    return hf_key_before_column(hf_node_row(node->parent), hf_slice_head(both, node->number),
                                hf_slice_skip(both, node->number));
}

static Version version_from(HfSlice bytes) {
    Version version = {INT64_MAX, HF_MAXIMUM, 0};
    if (bytes.size == sizeof version)
        memcpy(&version, bytes.data, sizeof version);
    return version;
}

static HfNode *describe(HfNode *node, const HfCell *cell) {
    /* A tagged cell may only refer to its value. */
    if (!cell->tags.size || !hf_node_view(node)->store->class->resolve)
        node->size = cell->value.size;
    if (cell->key.timestamp > 0 && cell->key.timestamp < YEAR_10000)
        node->mtime = cell->key.timestamp;
    return node;
}

HfNode *hf_column_node_new(HfNode *row_folder, const HfCell *cell) {
    g_auto(HfBuffer) both = {0};
    hf_put(&both, cell->key.family);
    hf_put(&both, cell->key.qualifier);
    bool is_value = row_folder->number == HF_CELLS_NEWEST;
    HfNode *node = hf_node_new(is_value ? &value_class : &column_class, row_folder, cell->key.family.size,
                               hf_buffer_slice(&both));
    return is_value ? describe(node, cell) : node;
}

/* A cursor within one column. */
typedef struct {
    HfCursor *cursor;
    HfBounds bounds;
    Version version; /* of the cursor's cell */
} ColumnWalk;

static void column_walk_clear(ColumnWalk *walk) {
    g_clear_pointer(&walk->cursor, hf_cursor_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ColumnWalk, column_walk_clear)

static bool note_version(ColumnWalk *walk, bool follows_another) {
    const HfCell *cell = walk->cursor->cell;
    if (cell) {
        bool repeats = follows_another && cell->key.timestamp == walk->version.timestamp &&
                       cell->key.type == walk->version.type;
        walk->version =
            (Version){cell->key.timestamp, cell->key.type, repeats ? walk->version.repeat + 1 : 0};
    }
    return true;
}

static bool step(ColumnWalk *walk, GError **error) {
    return hf_cursor_next(walk->cursor, error) && note_version(walk, true);
}

static bool is_at(const ColumnWalk *walk, Version version) {
    return walk->cursor->cell && walk->version.timestamp == version.timestamp &&
           walk->version.type == version.type;
}

/* Stands on `version` of a column, or on what follows it. */
static bool seek(ColumnWalk *walk, const HfNode *column, Version version, bool needs_value, GError **error) {
    HfQuery query;
    HfKey key = column_of(column);
    if (!hf_view_query(hf_node_view(column), (HfCellChoice)column->parent->number, &query, error))
        return false;
    query.skips_values = !needs_value;
    walk->cursor = hf_query_cursor(&query);
    HfRange range = hf_column_range(&walk->bounds, &key);
    walk->bounds.from.timestamp = version.timestamp;
    walk->bounds.from.type = (uint8_t)version.type;
    bool ok = hf_cursor_seek(walk->cursor, range, error) && note_version(walk, false);
    while (ok && is_at(walk, version) && walk->version.repeat < version.repeat)
        ok = step(walk, error);
    return ok;
}

static bool find_cell(ColumnWalk *walk, const HfNode *node, bool needs_value, GError **error) {
    bool is_version = node->class == &version_class;
    return seek(walk, is_version ? node->parent : node,
                version_from(is_version ? hf_node_key(node) : HF_EMPTY), needs_value, error) &&
           (walk->cursor->cell ||
            hf_fail(error, HF_ERROR_IO,
                    "a cell that was listed cannot be found: the file's keys are out of order"));
}

static bool render_value(HfNode *node, HfBuffer *out, GError **error) {
    g_auto(ColumnWalk) walk = {0};
    if (!find_cell(&walk, node, true, error))
        return false;
    hf_put(out, walk.cursor->cell->value);
    return true;
}

static char *describe_tags(HfSlice tags) {
    HfBuffer text = {0};
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag);) {
        hf_put_format(&text, "%s%u\t", text.size ? "\n" : "", tag.type);
        hf_put_field(&text, tag.value);
    }
    return hf_buffer_steal(&text);
}

static bool add_attributes(HfNode *node, GHashTable *values, GError **error) {
    g_auto(ColumnWalk) walk = {0};
    if (!find_cell(&walk, node, false, error))
        return false;
    const HfCell *cell = walk.cursor->cell;
    HfBuffer type = {0};
    hf_put_type(&type, cell->key.type);
    g_hash_table_insert(values, "user.hfile.timestamp", g_strdup_printf("%" PRId64, cell->key.timestamp));
    g_hash_table_insert(values, "user.hfile.type", hf_buffer_steal(&type));
    g_hash_table_insert(values, "user.hfile.block", g_strdup_printf("%" PRIu64, cell->block));
    if (cell->has_sequence_id)
        g_hash_table_insert(values, "user.hfile.sequence_id", g_strdup_printf("%" PRId64, cell->sequence_id));
    if (cell->tags.size)
        g_hash_table_insert(values, "user.hfile.tags", describe_tags(cell->tags));
    return true;
}

static const HfNodeClass value_class = {.render = render_value, .attributes = add_attributes};
static const HfNodeClass version_class = {.render = render_value, .attributes = add_attributes};

static HfNode *version_node_new(HfNode *column, const ColumnWalk *walk) {
    return describe(hf_node_new(&version_class, column, 0, hf_slice(&walk->version, sizeof walk->version)),
                    walk->cursor->cell);
}

static void put_version(HfBuffer *out, Version version) {
    hf_put_format(out, "%" PRId64 ".", version.timestamp);
    hf_put_type(out, (uint8_t)version.type);
    if (version.repeat)
        hf_put_format(out, ".%u", version.repeat);
}

static bool parse_version(HfSlice name, Version *version) {
    size_t dot = hf_slice_find(name, '.');
    HfSlice rest = hf_slice_skip(name, dot + 1);
    size_t second_dot = hf_slice_find(rest, '.');
    uint8_t type = 0;
    int64_t repeat = 0;
    bool ok = hf_parse_integer(hf_slice_head(name, dot), &version->timestamp) &&
              hf_type_parse(hf_slice_head(rest, second_dot), &type) &&
              (second_dot == rest.size || hf_parse_integer(hf_slice_skip(rest, second_dot + 1), &repeat));
    version->type = type;
    version->repeat = (uint32_t)repeat;
    g_auto(HfBuffer) usual = {0};
    put_version(&usual, *version);
    return ok && hf_slice_equal(hf_buffer_slice(&usual), name);
}

static HfNode *lookup_version(HfNode *column, HfSlice name, GError **error) {
    Version version = {0};
    g_auto(ColumnWalk) walk = {0};
    if (!parse_version(name, &version))
        return hf_node_not_found(error);
    if (!seek(&walk, column, version, false, error))
        return NULL;
    return is_at(&walk, version) ? version_node_new(column, &walk) : hf_node_not_found(error);
}

static bool list_versions(HfNode *column, HfLister *lister, GError **error) {
    g_auto(ColumnWalk) walk = {0};
    g_auto(HfBuffer) name = {0};
    bool ok = seek(&walk, column, version_from(lister->resume), false, error);
    for (; ok && walk.cursor->cell; ok = step(&walk, error)) {
        name.size = 0;
        put_version(&name, walk.version);
        if (!hf_lister_add(lister, hf_buffer_text(&name), version_node_new(column, &walk),
                           hf_slice(&walk.version, sizeof walk.version)))
            break;
    }
    return ok;
}

static const HfNodeClass column_class = {
    .kind = HF_NODE_FOLDER, .lookup = lookup_version, .list = list_versions};
