/* Each part's cells are brought into one form, in which a merge gives a key's oldest first. Those are then
 * folded into one: as in Hudi, the logs' among themselves first, and the result onto the base file's. */
#include "hudi/cursor.h"

#include "avro/convert.h"
#include "base/text.h"
#include "cursor/merge_cursor.h"
#include "hudi/combine.h"
#include "store/file_store.h"

static HfKey record_key(HfSlice row) {
    return (HfKey){.row = row, .timestamp = INT64_MAX, .type = HF_PUT};
}

/* Gives a part's records in the partition's schema, with minus their rank as the sequence id. A delete's
 * value is empty, which no record's is. */
typedef struct {
    HfCursor base;
    HfCursor *inner;
    HfHudiPart part; /* for the deletes, its rank is negative */
    const HfAvroSchema *schema;
    HfCell cell;
    HfBuffer converted;
} PartCursor;

static bool refuse_key(HfSlice row, const char *trouble, const char *path, GError **error) {
    g_autofree char *key = hf_excerpt(row);
    hf_error_set(error, HF_ERROR_DAMAGED, "the record of key %s %s", key, trouble);
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool part_settle(PartCursor *cursor, GError **error) {
    const HfCell *stored = cursor->inner->cell;
    const HfHudiPart *part = &cursor->part;
    cursor->base.cell = NULL;
    if (!stored)
        return true;
    cursor->cell = (HfCell){.key = record_key(stored->key.row),
                            .value = stored->value,
                            .sequence_id = part->rank < 0 ? -stored->sequence_id : -part->rank,
                            .block = stored->block};
    if (part->schema && part->schema != cursor->schema && stored->value.size) {
        cursor->converted.size = 0;
        if (!hf_avro_convert((HfAvroDatum){part->schema->root, stored->value}, cursor->schema->root,
                             &cursor->converted))
            return refuse_key(stored->key.row, "does not fit the partition's newest schema",
                              hf_store_as_file(part->file)->source->path, error);
        cursor->cell.value = hf_buffer_slice(&cursor->converted);
    }
    cursor->base.cell = &cursor->cell;
    return true;
}

static bool part_seek(HfCursor *base, HfRange range, GError **error) {
    return hf_cursor_seek(((PartCursor *)base)->inner, range, error) &&
           part_settle((PartCursor *)base, error);
}

static bool part_next(HfCursor *base, GError **error) {
    return hf_cursor_next(((PartCursor *)base)->inner, error) && part_settle((PartCursor *)base, error);
}

static bool part_peek_last(HfCursor *base, HfRange range, GError **error) {
    HfCursor *inner = ((PartCursor *)base)->inner;
    bool ok = hf_cursor_peek_last(inner, range, error);
    base->cell = inner->cell;
    return ok;
}

static void part_free(HfCursor *base) {
    hf_cursor_free(((PartCursor *)base)->inner);
    hf_buffer_clear(&((PartCursor *)base)->converted);
    g_free(base);
}

static HfCursor *part_cursor_new(HfHudiPart part, const HfAvroSchema *schema, HfReadMode mode) {
    static const HfCursorClass class = {part_seek, part_next, part_peek_last, .free = part_free};
    PartCursor *cursor = g_new(PartCursor, 1);
    *cursor = (PartCursor){
        {.class = &class, .order = HF_ORDER_BYTES}, hf_store_cursor(part.file, mode), part, .schema = schema};
    return &cursor->base;
}

typedef struct {
    HfCursor base;
    const HfHudiPartition *partition;
    HfCursor *merge;
    HfBounds bounds;
    HfCell cell;
    HfBuffer row, stored, logged, spare; /* the three records are empty where there is none */
    bool is_logged;
} Cursor;

/* Lays `newer` over the record in `older`. */
static bool fold(Cursor *cursor, HfBuffer *older, HfSlice newer, GError **error) {
    const HfAvroSchema *schema = cursor->partition->schema;
    const HfAvroType *type = schema && hf_hudi_is_metadata(schema->root) ? schema->root : NULL;
    if (type && hf_hudi_is_tombstone((HfAvroDatum){type, newer}))
        newer = HF_EMPTY;
    if (type && older->size && newer.size) {
        cursor->spare.size = 0;
        if (!hf_hudi_combine((HfAvroDatum){type, hf_buffer_slice(older)}, (HfAvroDatum){type, newer},
                             &cursor->spare))
            return refuse_key(hf_buffer_slice(&cursor->row), "cannot be combined with an earlier one",
                              cursor->partition->path, error);
        newer = hf_buffer_slice(&cursor->spare);
    }
    hf_buffer_set(older, newer);
    return true;
}

static bool fold_row(Cursor *cursor, GError **error) {
    HfCursor *merge = cursor->merge;
    HfSlice row = hf_buffer_set(&cursor->row, merge->cell->key.row);
    cursor->stored.size = cursor->logged.size = 0;
    cursor->is_logged = false;
    cursor->cell = (HfCell){.key = record_key(row), .block = merge->cell->block};
    while (merge->cell && hf_slice_equal(merge->cell->key.row, row)) {
        cursor->is_logged = merge->cell->sequence_id != 0;
        if (!fold(cursor, cursor->is_logged ? &cursor->logged : &cursor->stored, merge->cell->value, error) ||
            !hf_cursor_next(merge, error))
            return false;
    }
    return !cursor->is_logged || fold(cursor, &cursor->stored, hf_buffer_slice(&cursor->logged), error);
}

static bool cursor_next(HfCursor *base, GError **error) {
    Cursor *cursor = (Cursor *)base;
    for (base->cell = NULL; cursor->merge->cell && !base->cell;) {
        if (!fold_row(cursor, error))
            return false;
        cursor->cell.value = hf_buffer_slice(&cursor->stored);
        base->cell = cursor->stored.size ? &cursor->cell : NULL;
    }
    return true;
}

/* A bound within a row would part its cells, so it is moved to the end that leaves the record where it was.
 */
static const HfKey *align(const HfKey *bound, HfKey *aligned) {
    if (!bound)
        return NULL;
    HfKey record = record_key(bound->row);
    *aligned = hf_key_compare(HF_ORDER_BYTES, bound, &record) <= 0 ? hf_key_before_row(bound->row)
                                                                   : hf_key_after_row(bound->row);
    return aligned;
}

static HfRange whole_rows(Cursor *cursor, HfRange range) {
    return (HfRange){align(range.from, &cursor->bounds.from), align(range.until, &cursor->bounds.until)};
}

static bool cursor_seek(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    range = whole_rows(cursor, range);
    return hf_range_is_empty(base->order, range) ||
           (hf_cursor_seek(cursor->merge, range, error) && cursor_next(base, error));
}

static bool cursor_peek_last(HfCursor *base, HfRange range, GError **error) {
    Cursor *cursor = (Cursor *)base;
    bool ok = hf_cursor_peek_last(cursor->merge, whole_rows(cursor, range), error);
    base->cell = cursor->merge->cell;
    return ok;
}

static void cursor_free(HfCursor *base) {
    Cursor *cursor = (Cursor *)base;
    hf_cursor_free(cursor->merge);
    hf_buffer_clear(&cursor->row);
    hf_buffer_clear(&cursor->stored);
    hf_buffer_clear(&cursor->logged);
    hf_buffer_clear(&cursor->spare);
    g_free(cursor);
}

HfCursor *hf_hudi_cursor_new(const HfHudiPartition *partition, HfReadMode mode) {
    static const HfCursorClass class = {cursor_seek, cursor_next, cursor_peek_last, .free = cursor_free};
    GPtrArray *parts = hf_cursor_array_new();
    for (unsigned i = 0; hf_hudi_part(partition, i); i++)
        g_ptr_array_add(parts, part_cursor_new(*hf_hudi_part(partition, i), partition->schema, mode));
    if (partition->deletes)
        g_ptr_array_add(parts,
                        part_cursor_new((HfHudiPart){.file = partition->deletes, .rank = -1}, NULL, mode));
    Cursor *cursor = g_new(Cursor, 1);
    *cursor = (Cursor){{.class = &class, .order = HF_ORDER_BYTES},
                       partition,
                       .merge = hf_merge_cursor_new(HF_ORDER_BYTES, parts, true)};
    return &cursor->base;
}
