#include "write/read_back.h"

#include "store/file_store.h"

/* Takes over `source`, which may be NULL. */
static HfStore *open_source(HfContext *context, HfSource *source, GError **error) {
    g_autoptr(HfSource) owned = source;
    return owned ? hf_file_store_open(context, owned, error) : NULL;
}

HfStore *hf_open_written(HfContext *context, const HfOutput *output, GError **error) {
    return open_source(context, hf_output_read_back(output, context->volume, error), error);
}

bool hf_drain_cursor(HfCursor *cursor, HfCellSink *sink, void *data, GError **error) {
    bool ok = hf_cursor_seek(cursor, HF_WHOLE_RANGE, error);
    while (ok && cursor->cell)
        ok = sink(data, cursor->cell, error) && hf_cursor_next(cursor, error);
    return ok;
}

bool hf_read_back(HfContext *context, const char *path, HfCellSink *sink, void *data, GError **error) {
    g_autoptr(HfStore) store =
        open_source(context, context->volume->open(context->volume, path, error), error);
    g_autoptr(HfCursor) cursor = store ? hf_store_cursor(store, HF_READ_BULK) : NULL;
    return cursor && hf_drain_cursor(cursor, sink, data, error);
}
