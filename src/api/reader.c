#include "api/get.h"
#include "base/url.h"
#include "file/bloom_probe.h"
#include "file/file_cursor.h"
#include "table/open.h"
#include "tree/handle.h"
#include "tree/lookup.h"
#include "tree/root.h"
#include "verify/verify.h"

struct hfile_reader {
    HfSettings settings;
    HfContext *context;
    HfStore *store;
    HfNode *root; /* which owns the store */
};

struct hfile_cursor {
    HfCursor *cells;
    HfKeyCopy target; /* since the caller's key may be the current cell's */
};

/* hf_store_open() keeps a lone file open. */
static HfFile *file_of(const hfile_reader *reader) {
    return hf_pinned_file(hf_store_as_file(reader->store));
}

static bool open_reader(hfile_reader *reader, const char *path, const char *options, GError **error) {
    if (!hf_settings_parse(&reader->settings, options ? options : "", error) ||
        !(reader->context = hf_context_new(&reader->settings, error)))
        return false;
    if (reader->settings.table)
        return hf_invalid(error, "a reader is for single files; hfile_source_open() takes tables");
    g_autofree char *absolute = hf_path_resolve(path);
    reader->store = hf_store_open(reader->context, absolute, NULL, error);
    reader->root = reader->store ? hf_tree_of_store(reader->store) : NULL;
    return reader->store != NULL;
}

hfile_status hfile_open(const char *path, const char *options, hfile_reader **reader) {
    GError *fault = NULL;
    *reader = g_new(hfile_reader, 1);
    **reader = (hfile_reader){.settings = HF_SETTINGS_INIT};
    if (!open_reader(*reader, path, options, &fault))
        g_clear_pointer(reader, hfile_close);
    return hf_api_io_status(fault);
}

void hfile_close(hfile_reader *reader) {
    if (!reader)
        return;
    hf_node_unref(reader->root);
    g_clear_pointer(&reader->context, hf_context_free);
    hf_settings_clear(&reader->settings);
    g_free(reader);
}

static bool read_whole(HfNode *node, HfBuffer *out, GError **error) {
    enum { STEP = 1 << 20 };
    if (node->class->kind != HF_NODE_FILE)
        return hf_invalid(error, "the path names a folder");
    g_autoptr(HfHandle) handle = hf_handle_new(node);
    for (HfSlice bytes; hf_handle_read(handle, out->size, STEP, &bytes, error); hf_put(out, bytes))
        if (!bytes.size)
            return true;
    return false;
}

hfile_status hfile_fact(hfile_reader *reader, const char *path, hfile_bytes *content) {
    GError *fault = NULL;
    g_auto(HfBuffer) bytes = {0};
    g_autoptr(HfNode) node = hf_node_resolve(reader->root, path, true, &fault);
    *content = node && read_whole(node, &bytes, &fault) ? hf_api_give(&bytes) : (hfile_bytes){0};
    return hf_api_status(fault);
}

hfile_status hfile_get(hfile_reader *reader, hfile_bytes row, hfile_bytes family, hfile_bytes qualifier,
                       hfile_bytes *value) {
    static const HfFilters no_filters;
    return hf_api_get(reader->store, &no_filters, &(hfile_key){row, family, qualifier, 0, 0}, value);
}

hfile_status hfile_bloom_test(hfile_reader *reader, hfile_bytes row, hfile_bytes qualifier, int *maybe) {
    HfFile *file = file_of(reader);
    GError *fault = NULL;
    bool passes = true;
    if (hf_check(file->info_error, &fault) && hf_file_has_bloom(file, HF_GENERAL_BLOOM))
        hf_file_bloom_passes(file, HF_GENERAL_BLOOM, hf_api_slice(row), hf_api_slice(qualifier), &passes,
                             &fault);
    *maybe = passes || fault;
    return hf_api_status(fault);
}

hfile_status hfile_verify(hfile_reader *reader, hfile_bytes *report) {
    HfFile *file = file_of(reader);
    g_auto(HfFindings) findings = {0};
    g_auto(HfBuffer) text = {0};
    GError *fault = NULL;
    if (hf_file_verify(file, &findings, &fault))
        hf_put_findings(&text, &findings);
    if (report)
        *report = fault ? (hfile_bytes){0} : hf_api_give(&text);
    if (!fault && findings.fault_count) {
        hf_error_set(&fault, HF_ERROR_DAMAGED, "verification found %" PRIu64 " faults", findings.fault_count);
        hf_error_locate(&fault, file->source->path, HF_NO_OFFSET);
    }
    return hf_api_status(fault);
}

hfile_status hfile_cursor_new(hfile_reader *reader, hfile_cursor **cursor) {
    *cursor = g_new0(hfile_cursor, 1);
    (*cursor)->cells = hf_file_cursor_new(hf_store_as_file(reader->store), HF_READ_POINTS);
    return HFILE_OK;
}

void hfile_cursor_free(hfile_cursor *cursor) {
    if (!cursor)
        return;
    hf_cursor_free(cursor->cells);
    hf_key_copy_clear(&cursor->target);
    g_free(cursor);
}

static hfile_status show(const hfile_cursor *cursor, GError *fault, hfile_cell *out) {
    const HfCell *cell = cursor->cells->cell;
    if (fault || !cell)
        return fault ? hf_api_status(fault) : hf_api_no_cell();
    *out = hf_api_show_cell(cell);
    return HFILE_OK;
}

static bool aim(hfile_cursor *cursor, const hfile_key *key, const HfKey **target, GError **error) {
    HfKey wanted = key ? hf_api_key(key) : (HfKey){0};
    cursor->cells->cell = NULL;
    *target = key ? hf_key_copy(&cursor->target, &wanted) : NULL;
    return !key || cursor->cells->order != HF_ORDER_UNKNOWN ||
           hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "the file's comparator is unknown, so a cursor can start only at either end");
}

hfile_status hfile_cursor_ceiling(hfile_cursor *cursor, const hfile_key *key, hfile_cell *cell) {
    GError *fault = NULL;
    const HfKey *target = NULL;
    if (aim(cursor, key, &target, &fault))
        hf_cursor_seek(cursor->cells, (HfRange){target, NULL}, &fault);
    return show(cursor, fault, cell);
}

hfile_status hfile_cursor_seek(hfile_cursor *cursor, hfile_bytes row, hfile_cell *cell) {
    hfile_key key = {.row = row, .timestamp = INT64_MAX, .type = HF_MAXIMUM};
    return hfile_cursor_ceiling(cursor, row.size ? &key : NULL, cell);
}

hfile_status hfile_cursor_floor(hfile_cursor *cursor, const hfile_key *key, hfile_cell *cell) {
    GError *fault = NULL;
    const HfKey *target = NULL;
    if (!aim(cursor, key, &target, &fault))
        return hf_api_status(fault);
    /* The key with the next lower type is the least that follows this one. No cell has the lowest two. */
    cursor->target.key.type -= cursor->target.key.type > HF_MINIMUM + 1;
    hf_cursor_peek_last(cursor->cells, (HfRange){NULL, target}, &fault);
    return show(cursor, fault, cell);
}

static hfile_status step(hfile_cursor *cursor, bool (*move)(HfCursor *, GError **), hfile_cell *cell) {
    GError *fault = NULL;
    if (cursor->cells->cell)
        move(cursor->cells, &fault);
    else
        hf_error_set(&fault, HF_ERROR_INVALID, "the cursor is on no cell; seek first");
    return show(cursor, fault, cell);
}

hfile_status hfile_cursor_next(hfile_cursor *cursor, hfile_cell *cell) {
    return step(cursor, hf_cursor_next, cell);
}

hfile_status hfile_cursor_previous(hfile_cursor *cursor, hfile_cell *cell) {
    return step(cursor, hf_file_cursor_previous, cell);
}
