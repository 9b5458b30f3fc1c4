#include "compare/undo.h"

#include "format/cell_text.h"

void hf_undo_clear(HfUndo *undo) {
    g_clear_pointer(&undo->stored, hf_cursor_free);
    hf_buffer_clear(&undo->tags);
}

/* Raises `*newest` to the timestamp of the column's newest stored cell, or family marker. */
static bool look_at_column(HfUndo *undo, const HfKey *key, bool is_for_family, int64_t *newest,
                           GError **error) {
    HfCursor *stored = undo->stored;
    HfBounds bounds;
    bool ok = hf_cursor_seek(stored, hf_column_range(&bounds, key), error);
    while (ok && is_for_family && stored->cell && !hf_type_is_family_marker(stored->cell->key.type))
        ok = hf_cursor_next(stored, error);
    if (ok && stored->cell)
        *newest = MAX(*newest, stored->cell->key.timestamp);
    return ok;
}

/* Clients may date cells and markers in the future, and a new cell must come after those too. */
static bool choose_timestamp(HfUndo *undo, HfKey *key, GError **error) {
    int64_t newest = INT64_MIN;
    if (!undo->stored)
        undo->stored = hf_store_cursor(undo->target, HF_READ_POINTS);
    if (!look_at_column(undo, &(HfKey){.row = key->row, .family = key->family}, true, &newest, error) ||
        !look_at_column(undo, key, false, &newest, error))
        return false;
    if (newest >= INT64_MAX - 1) {
        g_autofree char *shown = hf_key_excerpt(key);
        return hf_invalid(error, "cell %s cannot be undone: no timestamp is later than one in its column",
                          shown);
    }
    undo->raised += newest >= undo->timestamp;
    key->timestamp = MAX(undo->timestamp, newest + 1);
    return true;
}

/* A marker hides only the Puts that have its own visibility expression. */
static HfSlice visibility_tags(HfUndo *undo, HfSlice tags) {
    HfReader in = hf_reader(tags);
    undo->tags.size = 0;
    for (HfTag tag; hf_tag_read(&in, &tag);)
        if (tag.type == HF_TAG_VISIBILITY || tag.type == HF_TAG_VISIBILITY_FORMAT)
            hf_put_tag(&undo->tags, tag);
    return hf_buffer_slice(&undo->tags);
}

bool hf_undo_add(void *data, const HfCell *wanted, const HfCell *present, GError **error) {
    HfUndo *undo = data;
    if (wanted && present && hf_slice_equal(wanted->value, present->value))
        return true;
    HfCell cell = {0};
    if (wanted) {
        cell = (HfCell){.key = wanted->key, .value = wanted->value, .tags = wanted->tags};
        undo->puts++;
    } else if (present) {
        cell = (HfCell){.key = present->key, .tags = visibility_tags(undo, present->tags)};
        cell.key.type = HF_DELETE_COLUMN;
        undo->markers++;
    }
    return choose_timestamp(undo, &cell.key, error) && undo->sink(undo->data, &cell, error);
}
