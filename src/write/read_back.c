#include "write/read_back.h"

#include "store/file_store.h"

HfStore *hf_open_written(HfContext *context, const char *path, GError **error) {
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, error);
    return source ? hf_file_store_open(context, source, error) : NULL;
}

bool hf_drain_cursor(HfCursor *cursor, HfCellSink *sink, void *data, GError **error) {
    bool ok = hf_cursor_seek(cursor, HF_WHOLE_RANGE, error);
    while (ok && cursor->cell)
        ok = sink(data, cursor->cell, error) && hf_cursor_next(cursor, error);
    return ok;
}

bool hf_read_back(HfContext *context, const char *path, HfCellSink *sink, void *data, GError **error) {
    g_autoptr(HfStore) store = hf_open_written(context, path, error);
    g_autoptr(HfCursor) cursor = store ? hf_store_cursor(store, HF_READ_BULK) : NULL;
    return cursor && hf_drain_cursor(cursor, sink, data, error);
}
