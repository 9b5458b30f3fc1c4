#include "file/open.h"

#include "file/identify.h"
#include "file/load_on_open.h"
#include "format/wrapped_key.h"

static bool find_key(HfFile *file, GError **error) {
    HfSlice wrapped = hf_slice_of_bytes(file->trailer.encryption_key);
    /* Hudi's writer fills the field though it never encrypts. */
    if (file->layout.keys == HF_KEYS_HUDI && !hf_wrapped_key_is_valid(wrapped))
        g_clear_pointer(&file->trailer.encryption_key, g_bytes_unref);
    return !file->trailer.encryption_key ||
           hf_key_unwrap(wrapped, file->context->master_keys, &file->format.key, &file->master_key, error);
}

static bool find_format(HfFile *file, GError **error) {
    const HfTrailer *trailer = &file->trailer;
    if (trailer->major > 1)
        file->format.header_size =
            hf_version_has_checksums(trailer->major, trailer->minor) ? HF_HEADER_SIZE : HF_SHORT_HEADER_SIZE;
    file->format.dictionary = hf_buffer_slice(&file->context->dictionary);
    file->format.codec = hf_codec_by_id(trailer->compression);
    if (!file->format.codec) {
        hf_error_set(error, HF_ERROR_UNSUPPORTED,
                     "the trailer names codec %u, which is none that HBase has released",
                     trailer->compression);
        return false;
    }
    return find_key(file, error) && hf_codec_check(file->format.codec, error);
}

static bool read_trailer(HfFile *file, HfBuffer *tail, GError **error) {
    HfSource *source = file->source;
    size_t size = MIN(source->stat.size, HF_FIRST_READ_SIZE);
    if (!hf_source_append(source, source->stat.size - size, size, tail, error))
        return false;
    if (!hf_trailer_is_present(hf_buffer_slice(tail)))
        return hf_explain_missing_trailer(source, hf_buffer_slice(tail), error);
    if (hf_trailer_parse(&file->trailer, hf_buffer_slice(tail), source->stat.size, error))
        return true;
    g_prefix_error(error, "`hfile salvage` may rescue its blocks, but ");
    return hf_file_fail_at(file, file->trailer.offset, error);
}

HfFile *hf_file_open(HfContext *context, HfSource *source, GError **error) {
    g_autoptr(HfFile) file = g_new0(HfFile, 1);
    file->context = context;
    file->source = hf_source_ref(source);
    file->id = ++context->last_file_id;
    context->files_opened++;
    file->held = g_ptr_array_new_with_free_func((GDestroyNotify)hf_block_unref);
    pthread_mutex_init(&file->held_lock, NULL);
    g_auto(HfBuffer) tail = {0};
    if (!read_trailer(file, &tail, error))
        return NULL;
    hf_comparator_parse(hf_slice_of_bytes(file->trailer.comparator), &file->order, &file->layout.keys);
    if (!find_format(file, &file->format_error))
        hf_error_locate(&file->format_error, source->path, HF_NO_OFFSET);
    return hf_file_read_load_on_open(file, hf_buffer_slice(&tail), error) ? g_steal_pointer(&file) : NULL;
}
