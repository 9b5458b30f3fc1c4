#include "tree/handle.h"

#include "tree/checkpoints.h"
#include "tree/size.h"
#include "tree/stream.h"

struct HfHandle {
    HfNode *file;
    bool is_exact;
    HfBuffer window; /* the content from `start` on; all of it, if the file is rendered */
    uint64_t start;
    bool is_complete; /* the window reaches to the end */
    HfStream *stream;
    GError *fault; /* what comes after the window */
};

HfHandle *hf_handle_new(HfNode *file) {
    HfHandle *handle = g_new0(HfHandle, 1);
    handle->file = hf_node_ref(file);
    handle->is_exact = hf_node_is_exact(file);
    return handle;
}

void hf_handle_free(HfHandle *handle) {
    g_clear_pointer(&handle->stream, hf_stream_free);
    g_clear_error(&handle->fault);
    hf_buffer_clear(&handle->window);
    hf_node_unref(handle->file);
    g_free(handle);
}

static bool render(HfHandle *handle, GError **error) {
    HfNode *file = handle->file;
    handle->window.size = 0;
    if (hf_node_content(file))
        hf_put(&handle->window, hf_slice_of_bytes(hf_node_content(file)));
    else if (!hf_node_render(file, &handle->window, error))
        return false;
    /* A reader goes by the size, and would take a part for the whole. */
    if (file->class->sizing == HF_SIZE_EXACT && file->size != HF_UNMEASURED &&
        file->size != handle->window.size)
        return hf_fail(error, HF_ERROR_IO,
                       "a file of the tree has %zu bytes, but had %" PRIu64 " when it was looked up",
                       handle->window.size, file->size);
    handle->is_complete = true;
    return true;
}

static uint64_t window_end(const HfHandle *handle) {
    return handle->start + handle->window.size;
}

/* Starts the stream anew if `offset` lies behind it, or if a checkpoint is nearer than it is. */
static bool position_stream(HfHandle *handle, uint64_t offset, GError **error) {
    uint64_t position = offset;
    HfSlice checkpoint = hf_checkpoints_find(hf_node_checkpoints(handle->file), &position);
    if (handle->stream && offset >= handle->start && position <= window_end(handle))
        return true;
    g_clear_pointer(&handle->stream, hf_stream_free);
    g_clear_error(&handle->fault);
    handle->start = position;
    handle->window.size = 0;
    handle->is_complete = false;
    handle->stream = handle->file->class->stream(handle->file, checkpoint, error);
    return handle->stream != NULL;
}

static void drop_before(HfHandle *handle, uint64_t offset) {
    size_t count = MIN(offset - handle->start, handle->window.size);
    if (count)
        memmove(handle->window.data, handle->window.data + count, handle->window.size - count);
    handle->window.size -= count;
    handle->start += count;
}

static bool advance_stream(HfHandle *handle, uint64_t offset, size_t size, GError **error) {
    uint64_t needed = offset + (handle->is_exact ? size : 1);
    bool is_filled = window_end(handle) >= offset + size;
    while ((!is_filled || window_end(handle) < needed) && !handle->is_complete && !handle->fault) {
        drop_before(handle, offset);
        size_t before = handle->window.size;
        bool ok = handle->stream->fill(handle->stream, &handle->window, size - MIN(before, size - 1),
                                       &handle->fault);
        handle->is_complete = ok && handle->window.size == before;
        is_filled = true;
    }
    if (window_end(handle) >= needed || hf_check(handle->fault, error))
        return true;
    /* Someone else may share the handle, and should not inherit another's interruption. */
    if (hf_error_is(handle->fault, HF_ERROR_CANCELLED))
        g_clear_pointer(&handle->stream, hf_stream_free);
    return false;
}

static bool read_part(HfHandle *handle, uint64_t offset, size_t size, GError **error) {
    HfNode *file = handle->file;
    handle->start = offset;
    handle->window.size = 0;
    g_autoptr(HfPinnedFile) pinned = NULL;
    return offset >= file->size ||
           (hf_node_pin_file(file, &pinned, error) &&
            file->class->read(file, offset, MIN(size, file->size - offset), &handle->window, error));
}

static bool load_window(HfHandle *handle, uint64_t offset, size_t size, GError **error) {
    const HfNodeClass *class = handle->file->class;
    if (class->stream)
        return position_stream(handle, offset, error) && advance_stream(handle, offset, size, error);
    if (class->read)
        return read_part(handle, offset, size, error);
    bool is_stale = class->sizing == HF_SIZE_LIVE && offset == 0;
    return (handle->is_complete && !is_stale) || render(handle, error);
}

bool hf_handle_read(HfHandle *handle, uint64_t offset, size_t size, HfSlice *bytes, GError **error) {
    *bytes = HF_EMPTY;
    if (size == 0)
        return true;
    if (!load_window(handle, offset, size, error))
        return false;
    *bytes = hf_slice_head(hf_slice_skip(hf_buffer_slice(&handle->window), offset - handle->start), size);
    return true;
}
