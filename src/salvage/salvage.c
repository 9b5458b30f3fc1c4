#include "salvage/salvage.h"

#include "base/text.h"
#include "file/open.h"

static bool unpack(HfSalvage *salvage, const HfFoundBlock *block, HfBuffer *content, GError **error) {
    const HfBlockHeader *header = &block->header;
    g_auto(HfBuffer) raw = {0};
    content->size = 0;
    return hf_source_append(salvage->source, block->offset, header->size, &raw, error) &&
           hf_block_unpack(&salvage->format,
                           hf_block_body(salvage->format.header_size, header, hf_buffer_slice(&raw)),
                           hf_buffer_extend(content, header->plain_size), header->plain_size, error);
}

static const HfFoundBlock *found_at(const HfSalvage *salvage, unsigned number) {
    return number < salvage->found->len ? &g_array_index(salvage->found, HfFoundBlock, number) : NULL;
}

/* The trailer's word is not needed, and has no checksum. */
static bool find_codec(HfSalvage *salvage, GError **error) {
    enum { BLOCKS_TO_TRY = 32 };
    g_auto(HfBuffer) content = {0};
    for (unsigned i = 0; found_at(salvage, i) && i < BLOCKS_TO_TRY; i++) {
        for (const HfCodec *const *codec = hf_codecs; *codec && found_at(salvage, i)->header.plain_size;
             codec++) {
            g_autoptr(GError) fault = NULL;
            salvage->format.codec = *codec;
            if (unpack(salvage, found_at(salvage, i), &content, &fault) ||
                hf_error_is(fault, HF_ERROR_NO_KEY))
                return hf_check(fault, error);
        }
    }
    if (salvage->file && !hf_check(salvage->file->format_error, error))
        return false;
    if (!salvage->found->len)
        return hf_damaged(error, "there is no sound block in it");
    return hf_damaged(error, "no codec of this build unpacks its blocks. If it was encrypted, its key was in "
                             "the trailer, and is lost");
}

static void find_file_info(HfSalvage *salvage) {
    g_auto(HfBuffer) content = {0};
    if (salvage->file && salvage->file->info)
        salvage->info = g_tree_ref(salvage->file->info);
    for (unsigned i = 0; salvage->found && found_at(salvage, i) && !salvage->info; i++)
        if (found_at(salvage, i)->header.type == HF_BLOCK_FILE_INFO &&
            unpack(salvage, found_at(salvage, i), &content, NULL))
            salvage->info = hf_file_info_parse(hf_buffer_slice(&content), NULL);
    salvage->is_layout_known = salvage->file && salvage->file->info;
    salvage->layout = salvage->file ? salvage->file->layout : (HfCellLayout){0};
    if (!salvage->is_layout_known)
        hf_file_info_layout(salvage->info, &salvage->layout);
}

static bool open_trailer(HfSalvage *salvage, GError **error) {
    g_autoptr(GError) fault = NULL;
    salvage->file = hf_file_open(salvage->context, salvage->source, &fault);
    if (!salvage->file)
        return true;
    salvage->format = salvage->file->format;
    return !hf_error_is(salvage->file->format_error, HF_ERROR_NO_KEY) ||
           hf_check(salvage->file->format_error, error);
}

static bool survey(HfSalvage *salvage, GError **error) {
    const HfFile *file = salvage->file;
    salvage->format.dictionary = hf_buffer_slice(&salvage->context->dictionary);
    /* The blocks of version 1 have no headers, so any that a search finds are some cell's. */
    if (file && file->trailer.major == 1 && file->info)
        return hf_check(file->format_error, error);
    if ((!file || !file->info) &&
        !hf_survey_header_size(salvage->source, &salvage->format.header_size, error))
        return false;
    if (!salvage->format.header_size || (!file && hf_salvage_begins_flat(salvage->source))) {
        salvage->format.header_size = 0;
        return true;
    }
    HfBlockArea area = {salvage->source, salvage->format.header_size,
                        file ? file->trailer.offset : salvage->source->stat.size};
    salvage->found = hf_survey_blocks(&area, error);
    return salvage->found && find_codec(salvage, error);
}

/* Without the file info, the blocks have to show whether cells have tags and sequence ids. */
static void learn_from_blocks(HfSalvage *salvage) {
    g_auto(HfBuffer) content = {0};
    for (unsigned i = 0; salvage->found && found_at(salvage, i); i++) {
        const HfFoundBlock *block = found_at(salvage, i);
        if (hf_block_is_data(block->header.type) && unpack(salvage, block, &content, NULL) &&
            hf_salvage_fit_layout(salvage, block, hf_buffer_slice(&content)))
            return;
    }
    salvage->decoder.encoding = NULL;
}

/* The trailer at the end of a file that was cut short may be that of an HFile in its last cell. */
static void distrust_foreign_trailer(HfSalvage *salvage) {
    if (salvage->file && !salvage->file->format_error && salvage->file->root_error &&
        salvage->file->info_error && !salvage->file->trailer.encryption_key)
        g_clear_pointer(&salvage->file, hf_file_free);
}

HfSalvage *hf_salvage_new(HfContext *context, const char *path, GError **error) {
    HfSource *source = context->volume->open(context->volume, path, error);
    if (!source)
        return NULL;
    g_autoptr(HfSalvage) salvage = g_new(HfSalvage, 1);
    *salvage = (HfSalvage){.losses = g_ptr_array_new_with_free_func(g_free),
                           .context = context,
                           .source = source,
                           .last_offset = -1,
                           .bytes_after_last = source->stat.size};
    bool ok = open_trailer(salvage, error);
    distrust_foreign_trailer(salvage);
    if (!ok || !survey(salvage, error)) {
        hf_error_locate(error, path, HF_NO_OFFSET);
        return NULL;
    }
    find_file_info(salvage);
    learn_from_blocks(salvage);
    return g_steal_pointer(&salvage);
}

void hf_salvage_free(HfSalvage *salvage) {
    hf_key_copy_clear(&salvage->last_key);
    hf_decoder_clear(&salvage->decoder);
    g_clear_pointer(&salvage->info, g_tree_unref);
    g_clear_pointer(&salvage->found, g_array_unref);
    g_clear_pointer(&salvage->file, hf_file_free);
    g_ptr_array_unref(salvage->losses);
    hf_source_unref(salvage->source);
    explicit_bzero(&salvage->format.key, sizeof salvage->format.key);
    g_free(salvage);
}

bool hf_salvage_inherit(HfSalvage *salvage, HfWriteOptions *options, GError **error) {
    HfFile *file = salvage->file;
    options->is_copy = true;
    if (file && !file->format_error && !hf_write_options_inherit(options, file, true, error))
        return false;
    if (salvage->info)
        hf_write_options_inherit_info(options, salvage->info);
    if (salvage->format.codec && (!file || salvage->format.codec != file->format.codec))
        options->codec = salvage->format.codec;
    if (salvage->decoder.encoding)
        options->encoding = salvage->decoder.encoding;
    options->layout = salvage->layout;
    options->master_key = file ? file->master_key : options->master_key;
    return true;
}

static void note_loss(HfSalvage *salvage, const HfKey *next, uint64_t end) {
    g_autofree char *after = salvage->cells ? hf_escape(salvage->last_key.key.row) : g_strdup("the start");
    g_autofree char *before = next ? hf_escape(next->row) : g_strdup("the end");
    g_ptr_array_add(
        salvage->losses,
        g_strdup_printf("any cells between %s and %s, and maybe some of those rows' own (bytes %" PRIu64
                        " to %" PRIu64 ")",
                        after, before, salvage->last_end, MAX(end, salvage->last_end)));
}

/* A gap held no data block if this one says that it follows the last that we have. Without checksums its word
 * can only count against it. */
static bool follows_loss(const HfSalvage *salvage, const HfFoundBlock *block) {
    int64_t previous = block->header.previous_offset;
    if (previous == salvage->last_offset && block->header.checksum_type != HF_CHECKSUM_NONE)
        return false;
    return salvage->has_gap ||
           (previous >= 0 && previous != salvage->last_offset && previous != block->original_offset);
}

bool hf_salvage_take(HfSalvage *salvage, const HfFoundBlock *block, HfSlice content, GError **error) {
    HfDecoder *decoder = &salvage->decoder;
    if (!hf_salvage_fit_layout(salvage, block, content)) {
        salvage->has_gap = true;
        return true;
    }
    hf_decoder_start(decoder, salvage->layout, block->header.type == HF_BLOCK_ENCODED_DATA, content, NULL);
    for (bool is_first = true; hf_decoder_next(decoder); salvage->cells++, is_first = false) {
        if (is_first && follows_loss(salvage, block))
            note_loss(salvage, &decoder->cell.key, (uint64_t)MAX(block->original_offset, 0));
        salvage->has_gap = false;
        hf_key_copy(&salvage->last_key, &decoder->cell.key);
        if (!salvage->sink(salvage->sink_data, &decoder->cell, error))
            return false;
    }
    salvage->blocks++;
    salvage->moved_blocks += block->original_offset != (int64_t)block->offset;
    salvage->bytes_after_last = salvage->source->stat.size - block->offset - block->header.size;
    salvage->last_offset = block->original_offset;
    salvage->last_end = (uint64_t)MAX(block->original_offset, 0) + block->header.size;
    return true;
}

static bool take_found_blocks(HfSalvage *salvage, bool *is_complete, GError **error) {
    g_auto(HfBuffer) content = {0};
    int64_t expected = 0;
    for (unsigned i = 0; found_at(salvage, i); i++) {
        const HfFoundBlock *block = found_at(salvage, i);
        salvage->has_gap |= block->original_offset != expected;
        expected = block->original_offset + (int64_t)block->header.size;
        if (!hf_block_is_data(block->header.type)) {
            *is_complete |= block->header.type == HF_BLOCK_ROOT_INDEX && !salvage->has_gap;
            continue;
        }
        *is_complete = false;
        if (!unpack(salvage, block, &content, NULL))
            salvage->has_gap = true;
        else if (!hf_salvage_take(salvage, block, hf_buffer_slice(&content), error))
            return false;
    }
    return true;
}

/* This counts as a fault, since blocks that have moved could after all be some other file's. */
static void report_moved_blocks(const HfSalvage *salvage) {
    g_autoptr(GError) fault = NULL;
    hf_error_set(&fault, HF_ERROR_DAMAGED,
                 "%" PRIu64
                 " data blocks are not at their own offsets, as in pieces of a file; they are saved, "
                 "and lost bytes are counted as in the whole file",
                 salvage->moved_blocks);
    hf_error_locate(&fault, salvage->source->path, HF_NO_OFFSET);
    hf_context_report(salvage->context, fault);
}

bool hf_salvage_run(HfSalvage *salvage, HfCellSink *sink, void *data, GError **error) {
    bool is_complete = false;
    salvage->sink = sink;
    salvage->sink_data = data;
    if (!(salvage->found ? take_found_blocks : hf_salvage_flat_blocks)(salvage, &is_complete, error) ||
        !hf_source_check_served(salvage->source, error))
        return false;
    if (salvage->moved_blocks)
        report_moved_blocks(salvage);
    const HfTrailer *trailer = salvage->file ? &salvage->file->trailer : NULL;
    if (trailer && trailer->entry_count == salvage->cells)
        g_ptr_array_set_size(salvage->losses, 0);
    else if (!is_complete && !(trailer && trailer->major > 1 && salvage->cells &&
                               trailer->last_data_block_offset == salvage->last_offset))
        note_loss(salvage, NULL, salvage->last_end + salvage->bytes_after_last);
    return salvage->cells || !salvage->losses->len ||
           hf_damaged(error, "there is no sound data block in it") ||
           hf_fail_at(error, salvage->source->path, HF_NO_OFFSET);
}
