#include "file/file.h"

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
            hf_context_report(file->context, faults[i]);
    bool has_lost_cells =
        hf_error_is(file->info_error, HF_ERROR_DAMAGED) || hf_error_is(file->root_error, HF_ERROR_DAMAGED);
    if (has_lost_cells)
        hf_context_warn(file->context,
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
