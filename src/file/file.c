#include "file/file.h"

#include "base/limits.h"
#include "base/lock.h"
#include "base/url.h"
#include "file/file_cursor.h"
#include "file/identify.h"
#include "file/load_on_open.h"
#include "format/wrapped_key.h"
#include "verify/verify.h"

static HfCursor *store_cursor(HfStore *store, HfReadMode mode) {
    HfCursor *cursor = hf_file_cursor_new((HfFile *)store, mode);
    return store->order == HF_ORDER_UNKNOWN ? hf_unordered_cursor_new(cursor) : cursor;
}

static bool store_model(HfStore *store, HfFile **file, G_GNUC_UNUSED GError **error) {
    *file = (HfFile *)store;
    return true;
}

static bool store_visit_parts(HfStore *store, G_GNUC_UNUSED HfRange range, HfPartVisitor *visit, void *data,
                              GError **error) {
    return visit(&(HfStorePart){.file = (HfFile *)store}, data, error);
}

static void add_family(const HfFile *file, HfSlice flat_key, GHashTable *names) {
    HfKey key;
    if (hf_key_parse(file->layout.keys, flat_key, &key))
        g_hash_table_add(names,
                         g_strndup(key.family.size ? (const char *)key.family.data : "", key.family.size));
}

static bool store_list_families(HfStore *store, GHashTable *names, G_GNUC_UNUSED GError **error) {
    const HfFile *file = (HfFile *)store;
    if (file->root.count) {
        add_family(file, file->root.entries[0].key, names);
        add_family(file, file->last_key, names);
    }
    return true;
}

static bool store_verify(HfStore *store, HfFindings *findings, GError **error) {
    return hf_file_verify((HfFile *)store, findings, error);
}

static void store_free(HfStore *store) {
    hf_file_free((HfFile *)store);
}

static const HfStoreClass file_class = {.cursor = store_cursor,
                                        .list_families = store_list_families,
                                        .visit_parts = store_visit_parts,
                                        .model = store_model,
                                        .verify = store_verify,
                                        .free = store_free};

static bool find_key(HfFile *file, GError **error) {
    HfSlice wrapped = hf_slice_of_bytes(file->trailer.encryption_key);
    /* Hudi's writer fills the field though it never encrypts. */
    if (file->layout.keys == HF_KEYS_HUDI && !hf_wrapped_key_is_valid(wrapped))
        g_clear_pointer(&file->trailer.encryption_key, g_bytes_unref);
    return !file->trailer.encryption_key || hf_key_unwrap(wrapped, file->store.context->master_keys,
                                                          &file->format.key, &file->master_key, error);
}

static bool find_format(HfFile *file, GError **error) {
    const HfTrailer *trailer = &file->trailer;
    if (trailer->major > 1)
        file->format.header_size =
            hf_version_has_checksums(trailer->major, trailer->minor) ? HF_HEADER_SIZE : HF_SHORT_HEADER_SIZE;
    file->format.dictionary = hf_buffer_slice(&file->store.context->dictionary);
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
    file->store = (HfStore){.class = &file_class,
                            .context = context,
                            .stat = source->stat,
                            .file_count = 1,
                            .is_remote = hf_is_url(source->path)};
    file->source = hf_source_ref(source);
    file->id = ++context->files_opened;
    file->held = g_ptr_array_new_with_free_func((GDestroyNotify)hf_block_unref);
    pthread_mutex_init(&file->held_lock, NULL);
    g_auto(HfBuffer) tail = {0};
    if (!read_trailer(file, &tail, error))
        return NULL;
    hf_comparator_parse(hf_slice_of_bytes(file->trailer.comparator), &file->store.order, &file->layout.keys);
    if (!find_format(file, &file->format_error))
        hf_error_locate(&file->format_error, source->path, HF_NO_OFFSET);
    return hf_file_read_load_on_open(file, hf_buffer_slice(&tail), error) ? g_steal_pointer(&file) : NULL;
}

HfFile *hf_file_open_path(HfContext *context, const char *path, GError **error) {
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, error);
    return source ? hf_file_open(context, source, error) : NULL;
}

void hf_file_free(HfFile *file) {
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++) {
        hf_index_clear(&file->blooms[kind].filter.chunks);
        g_clear_error(&file->blooms[kind].error);
    }
    hf_index_clear(&file->root);
    hf_index_clear(&file->meta_index);
    g_clear_pointer(&file->info, g_tree_unref);
    g_clear_error(&file->format_error);
    g_clear_error(&file->info_error);
    g_clear_error(&file->root_error);
    g_clear_error(&file->meta_index_error);
    g_ptr_array_unref(file->held);
    pthread_mutex_destroy(&file->held_lock);
    hf_trailer_clear(&file->trailer);
    hf_source_unref(file->source);
    explicit_bzero(file, sizeof *file); /* for the keys */
    g_free(file);
}

void hf_file_report_faults(HfFile *file) {
    const GError *faults[] = {file->format_error,
                              file->info_error,
                              file->root_error,
                              file->meta_index_error,
                              file->blooms[HF_GENERAL_BLOOM].error,
                              file->blooms[HF_DELETE_FAMILY_BLOOM].error};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
        if (faults[i])
            hf_context_report(file->store.context, faults[i]);
    bool has_lost_cells =
        hf_error_is(file->info_error, HF_ERROR_DAMAGED) || hf_error_is(file->root_error, HF_ERROR_DAMAGED);
    if (has_lost_cells)
        hf_context_warn(file->store.context,
                        "no row can be read without that part; `hfile salvage` does not need it");
}

HfSlice hf_file_hold(HfFile *file, HfBlock *block) {
    HF_LOCK(&file->held_lock);
    g_ptr_array_add(file->held, hf_block_ref(block));
    return block->content;
}

bool hf_file_find_meta(const HfFile *file, HfSlice name, HfExtent *extent) {
    for (uint32_t i = 0; i < file->meta_index.count; i++) {
        if (hf_slice_equal(file->meta_index.entries[i].key, name)) {
            *extent = file->meta_index.entries[i].extent;
            return true;
        }
    }
    return false;
}
