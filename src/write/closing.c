/* The end of a file: meta blocks, root indexes, file info, the Bloom filters' headers and the trailer. */
#include "write/writer.h"

static gboolean copy_entry(void *name, void *value, void *map) {
    g_tree_insert(map, g_bytes_ref(name), g_bytes_ref(value));
    return FALSE;
}

static HfFileInfo *copy_map(HfFileInfo *map) {
    HfFileInfo *copy = hf_file_info_new();
    g_tree_foreach(map, copy_entry, copy);
    return copy;
}

static void set_text(HfFileInfo *info, const char *name, const char *text) {
    g_autofree char *upper = g_ascii_strup(text, -1);
    hf_file_info_set(info, hf_slice_of(name), hf_slice_of(upper));
}

static void set_default(HfFileInfo *info, const char *name, int64_t value, size_t width) {
    if (!hf_file_info_get(info, name).size)
        hf_file_info_set_number(info, name, value, width);
}

static void describe_layout(const HfWriter *writer, HfFileInfo *info) {
    uint64_t count = MAX(writer->trailer.entry_count, 1);
    HfCellLayout layout = writer->encoder.layout;
    hf_file_info_set_number(info, HF_INFO_AVERAGE_KEY, (int64_t)(writer->key_bytes / count), 4);
    hf_file_info_set_number(info, HF_INFO_AVERAGE_VALUE, (int64_t)(writer->value_bytes / count), 4);
    if (writer->trailer.entry_count)
        hf_file_info_set(info, hf_slice_of(HF_INFO_LAST_KEY), hf_buffer_slice(&writer->encoder.key));
    if (writer->trailer.major == 1)
        hf_file_info_set(info, hf_slice_of(HF_INFO_COMPARATOR), hf_write_options_comparator(writer->options));
    if (writer->encoder.encoding != &hf_encoding_none)
        set_text(info, HF_INFO_ENCODING, writer->encoder.encoding->name);
    if (layout.has_sequence_ids) {
        hf_file_info_set_number(info, HF_INFO_CELL_VERSION, 1, 4);
        hf_file_info_set_number(info, HF_INFO_MAX_CELL_SEQUENCE_ID, writer->max_sequence_id, 8);
    }
    if (layout.has_tags) {
        hf_file_info_set_number(info, HF_INFO_MAX_TAGS, (int64_t)writer->max_tags_size, 4);
        hf_file_info_set_number(info, HF_INFO_TAGS_COMPRESSED, false, 1);
    }
}

static void describe_bloom(const HfBloomWriter *bloom, HfFileInfo *info) {
    if (!bloom->filter.key_count)
        return;
    set_text(info, HF_INFO_BLOOM_TYPE, hf_bloom_type_name(bloom->filter.type));
    if (bloom->chunk_size)
        hf_file_info_set(info, hf_slice_of(HF_INFO_LAST_BLOOM_KEY), hf_buffer_slice(&bloom->last_key));
    if (bloom->filter.type == HF_BLOOM_ROW_PREFIX)
        hf_file_info_set_number(info, HF_INFO_BLOOM_PARAMETER, bloom->filter.prefix_size, 4);
}

/* HBase gives a bulk-loaded file its sequence id when it loads it. */
static void describe_origin(const HfWriter *writer, HfFileInfo *info) {
    set_default(info, HF_INFO_MAJOR_COMPACTION, false, 1);
    if (!writer->options->is_bulkload) {
        set_default(info, HF_INFO_SEQUENCE_ID, writer->max_sequence_id, 8);
        return;
    }
    set_default(info, HF_INFO_BULKLOAD_TIME, g_get_real_time() / 1000, 8);
    static const char *const stale[] = {HF_INFO_SEQUENCE_ID, HF_INFO_COMPACTION_EVENT, HF_INFO_SKIP_RESET};
    for (size_t i = 0; i < G_N_ELEMENTS(stale); i++) {
        g_autoptr(GBytes) name = hf_slice_to_bytes(hf_slice_of(stale[i]));
        g_tree_remove(info, name);
    }
}

static void describe_store_file(const HfWriter *writer, HfFileInfo *info) {
    g_auto(HfBuffer) range = {0};
    hf_put_u64(&range, (uint64_t)writer->oldest);
    hf_put_u64(&range, (uint64_t)writer->newest);
    if (writer->trailer.entry_count && writer->oldest >= 0)
        hf_file_info_set(info, hf_slice_of(HF_INFO_TIME_RANGE), hf_buffer_slice(&range));
    hf_file_info_set_number(info, HF_INFO_EARLIEST_PUT, writer->oldest_put, 8);
    hf_file_info_set_number(info, HF_INFO_FAMILY_MARKERS, (int64_t)writer->family_markers, 8);
    describe_bloom(&writer->blooms[HF_GENERAL_BLOOM], info);
    describe_origin(writer, info);
}

static void put_info(HfBuffer *out, const HfWriter *writer) {
    g_autoptr(GTree) info = copy_map(writer->options->info);
    describe_layout(writer, info);
    if (writer->encoder.layout.keys != HF_KEYS_RAW)
        describe_store_file(writer, info);
    hf_put_file_info(out, info, hf_version_has_protobuf(writer->trailer.major, writer->trailer.minor));
}

static bool write_meta_blocks(HfWriter *writer, HfIndexBuilder *index, GError **error) {
    g_autoptr(GTree) blocks = copy_map(writer->options->meta_blocks);
    const HfBloomWriter *bloom = &writer->blooms[HF_GENERAL_BLOOM];
    if (bloom->filter.is_flat && bloom->filter.key_count) {
        g_auto(HfBuffer) header = {0};
        hf_put_bloom(&header, &bloom->filter, HF_EMPTY, NULL);
        hf_file_info_set(blocks, hf_slice_of(HF_BLOOM_HEADER_BLOCK), hf_buffer_slice(&header));
        hf_file_info_set(blocks, hf_slice_of(HF_BLOOM_BITS_BLOCK), hf_buffer_slice(&bloom->bits));
    }
    for (GTreeNode *block = g_tree_node_first(blocks); block; block = g_tree_node_next(block)) {
        HfExtent extent;
        if (!hf_block_writer_write(writer->blocks, HF_BLOCK_META, hf_slice_of_bytes(g_tree_node_value(block)),
                                   &extent, error))
            return false;
        extent.size = writer->trailer.major == 1 ? extent.plain_size : extent.size;
        hf_index_builder_add(index, extent, hf_slice_of_bytes(g_tree_node_key(block)));
    }
    writer->trailer.meta_index_count = index->count;
    return true;
}

static void put_flat_index(HfBuffer *out, const HfIndexBuilder *index) {
    if (index->count)
        hf_put_text(out, hf_block_magic(HF_BLOCK_FLAT_INDEX));
    hf_put_root_index(out, index, NULL);
}

static bool write_version_1(HfWriter *writer, const HfIndexBuilder *meta_index, GError **error) {
    HfTrailer *trailer = &writer->trailer;
    g_auto(HfBuffer) out = {0};
    if (trailer->entry_count > INT32_MAX)
        return hf_invalid(error, "version 1 cannot hold more than %d cells", INT32_MAX);
    trailer->file_info_offset = writer->output->size;
    put_info(&out, writer);
    trailer->load_on_open_offset = writer->output->size + out.size;
    trailer->data_index_count = writer->index.leaf.count;
    put_flat_index(&out, &writer->index.leaf);
    trailer->meta_index_offset = meta_index->count ? writer->output->size + out.size : 0;
    put_flat_index(&out, meta_index);
    return hf_output_write(writer->output, hf_buffer_slice(&out), error);
}

/* Empties `content`. */
static bool write_block(HfWriter *writer, HfBlockType type, HfBuffer *content, GError **error) {
    HfExtent extent;
    bool ok = hf_block_writer_write(writer->blocks, type, hf_buffer_slice(content), &extent, error);
    content->size = 0;
    return ok;
}

static bool write_bloom_header(HfWriter *writer, HfBloomKind kind, HfBlockType type, GError **error) {
    const HfBloomWriter *bloom = &writer->blooms[kind];
    if (!bloom->filter.key_count)
        return true;
    /* Releases before 2.0 insist on a comparator for a row filter too, and later ones still know this name
     * for it. */
    HfSlice comparator = bloom->filter.type == HF_BLOOM_ROWCOL ? hf_write_options_comparator(writer->options)
                                                               : hf_slice_of(HF_BYTES_COMPARATOR);
    g_auto(HfBuffer) content = {0};
    hf_put_bloom(&content, &bloom->filter, comparator, &bloom->chunks);
    return write_block(writer, type, &content, error);
}

static bool write_opening(HfWriter *writer, const HfIndexBuilder *meta_index, GError **error) {
    g_auto(HfBuffer) content = {0};
    hf_put_root_index(&content, meta_index, NULL);
    if (!hf_index_writer_finish(&writer->index, error) ||
        !write_block(writer, HF_BLOCK_ROOT_INDEX, &content, error))
        return false;
    writer->trailer.file_info_offset = writer->output->size;
    put_info(&content, writer);
    return write_block(writer, HF_BLOCK_FILE_INFO, &content, error) &&
           write_bloom_header(writer, HF_GENERAL_BLOOM, HF_BLOCK_GENERAL_BLOOM_META, error) &&
           write_bloom_header(writer, HF_DELETE_FAMILY_BLOOM, HF_BLOCK_DELETE_FAMILY_BLOOM_META, error);
}

bool hf_writer_close_file(HfWriter *writer, GError **error) {
    g_auto(HfIndexBuilder) meta_index = {0};
    g_auto(HfBuffer) trailer = {0};
    if (!write_meta_blocks(writer, &meta_index, error) ||
        !(writer->trailer.major == 1 ? write_version_1 : write_opening)(writer, &meta_index, error))
        return false;
    writer->trailer.total_uncompressed_bytes = hf_block_writer_plain_size(writer->blocks);
    writer->trailer.comparator = hf_slice_to_bytes(hf_write_options_comparator(writer->options));
    return hf_trailer_write(&writer->trailer, &trailer, error) &&
           hf_output_write(writer->output, hf_buffer_slice(&trailer), error) &&
           hf_output_flush(writer->output, error);
}
