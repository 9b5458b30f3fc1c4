#include "write/writer.h"

#include "format/wrapped_key.h"

static bool choose_format(HfWriter *writer, GError **error) {
    const HfWriteOptions *options = writer->options;
    HfBlockFormat *format = &writer->format;
    format->codec = options->codec;
    if (options->major > 1)
        format->header_size =
            hf_version_has_checksums(options->major, options->minor) ? HF_HEADER_SIZE : HF_SHORT_HEADER_SIZE;
    /* The Hadoop of version 2's day has no CRC32C. */
    format->checksum_type = options->major > 2 ? HF_CHECKSUM_CRC32C : HF_CHECKSUM_CRC32;
    if (!options->master_key.size)
        return true;
    g_auto(HfBuffer) wrapped = {0};
    if (!hf_key_generate(&options->master_key, &format->key, &wrapped, error))
        return false;
    writer->trailer.encryption_key = hf_slice_to_bytes(hf_buffer_slice(&wrapped));
    return true;
}

static void start_bloom(HfWriter *writer, HfBloomKind kind, HfBloomType type) {
    const HfWriteOptions *options = writer->options;
    HfBloom filter = {
        .type = type, .prefix_size = options->bloom_prefix_size, .is_flat = options->major == 1};
    /* HBase looks for a row's chunk in byte order, whatever order the rows are in. It cannot miss if there is
     * only one. */
    bool has_chunks = !filter.is_flat && (options->order == HF_ORDER_BYTES || type == HF_BLOOM_ROWCOL);
    hf_bloom_writer_init(&writer->blooms[kind], writer->blocks, filter,
                         has_chunks ? options->bloom_block_size : 0);
}

HfWriter *hf_writer_new(HfContext *context, const char *path, const HfWriteOptions *options,
                        HfCellLayout layout, GError **error) {
    g_autoptr(HfWriter) writer = g_new0(HfWriter, 1);
    writer->options = options;
    writer->trailer = (HfTrailer){.major = options->major,
                                  .minor = options->minor,
                                  .compression = options->codec->id,
                                  .first_data_block_offset = -1,
                                  .last_data_block_offset = -1};
    writer->output = path ? hf_output_new(path, NULL, error) : hf_output_new_scratch(context->scratch);
    if (!writer->output || !choose_format(writer, error))
        return NULL;
    writer->blocks = hf_block_writer_new(writer->output, &writer->format, context->workers, options->threads);
    writer->encoder = (HfEncoder){.encoding = options->encoding, .layout = layout};
    writer->index = (HfIndexWriter){
        .blocks = writer->blocks, .trailer = &writer->trailer, .block_size = options->index_block_size};
    writer->oldest = writer->oldest_put = INT64_MAX;
    writer->newest = INT64_MIN;
    start_bloom(writer, HF_GENERAL_BLOOM, options->bloom);
    start_bloom(writer, HF_DELETE_FAMILY_BLOOM,
                options->major > 1 && options->bloom != HF_BLOOM_ROWCOL ? HF_BLOOM_ROW : HF_BLOOM_NONE);
    return g_steal_pointer(&writer);
}

void hf_writer_free(HfWriter *writer) {
    g_clear_pointer(&writer->blocks, hf_block_writer_free);
    g_clear_pointer(&writer->output, hf_output_free);
    hf_encoder_clear(&writer->encoder);
    hf_index_writer_clear(&writer->index);
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++)
        hf_bloom_writer_clear(&writer->blooms[kind]);
    hf_buffer_clear(&writer->separator);
    hf_trailer_clear(&writer->trailer);
    explicit_bzero(&writer->format.key, sizeof writer->format.key);
    g_free(writer);
}

static bool end_block(HfWriter *writer, GError **error) {
    HfEncoder *encoder = &writer->encoder;
    hf_encoder_finish(encoder);
    return hf_block_writer_queue(
        writer->blocks, encoder->encoding == &hf_encoding_none ? HF_BLOCK_DATA : HF_BLOCK_ENCODED_DATA,
        &encoder->content, hf_buffer_slice(&writer->separator), hf_index_writer_add, &writer->index, error);
}

/* Readers from before version 2.3 take an index key for a stored one, and would skip a cell after a shortened
 * key. */
static void begin_block(HfWriter *writer, const HfKey *first) {
    const HfWriteOptions *options = writer->options;
    HfKey separator = *first, last;
    if ((options->major > 2 || options->minor > 2) && hf_writer_last_key(writer, &last))
        separator = hf_key_separator(options->order, &last, first);
    writer->separator.size = 0;
    hf_put_flat_key(&writer->separator, writer->encoder.layout.keys, &separator);
}

static void count_cell(HfWriter *writer, const HfCell *cell) {
    int64_t timestamp = cell->key.timestamp;
    writer->trailer.entry_count++;
    writer->key_bytes += writer->encoder.key.size;
    writer->value_bytes += cell->value.size;
    writer->family_markers += hf_type_is_family_marker(cell->key.type);
    writer->max_tags_size = MAX(writer->max_tags_size, cell->tags.size);
    writer->max_sequence_id = MAX(writer->max_sequence_id, cell->sequence_id);
    writer->oldest = MIN(writer->oldest, timestamp);
    writer->newest = MAX(writer->newest, timestamp);
    if (cell->key.type == HF_PUT)
        writer->oldest_put = MIN(writer->oldest_put, timestamp);
    /* HBase skips files by their time range, and these markers reach back to the beginning. */
    if (cell->key.type == HF_DELETE_COLUMN || cell->key.type == HF_DELETE_FAMILY)
        writer->oldest = MIN(writer->oldest, 0);
}

/* Old readers find only the last block that begins with a key, so equal keys stay together while they can. */
static bool is_block_full(const HfWriter *writer, const HfKey *next) {
    enum { MAX_STRETCH = 16 << 20 };
    uint64_t size = writer->encoder.plain_size, wanted = writer->options->block_size;
    HfKey last;
    return size >= wanted && (size >= wanted + MAX_STRETCH || !hf_writer_last_key(writer, &last) ||
                              hf_key_compare(HF_ORDER_BYTES, &last, next) != 0);
}

bool hf_writer_add(HfWriter *writer, const HfCell *cell, GError **error) {
    if (is_block_full(writer, &cell->key) && !end_block(writer, error))
        return false;
    if (!writer->encoder.content.size)
        begin_block(writer, &cell->key);
    hf_encoder_add(&writer->encoder, cell);
    count_cell(writer, cell);
    return hf_bloom_writer_add(&writer->blooms[HF_GENERAL_BLOOM], &cell->key, error) &&
           (!hf_type_is_family_marker(cell->key.type) ||
            hf_bloom_writer_add(&writer->blooms[HF_DELETE_FAMILY_BLOOM], &cell->key, error));
}

bool hf_writer_finish(HfWriter *writer, GError **error) {
    return (!writer->encoder.content.size || end_block(writer, error)) &&
           hf_bloom_writer_finish(&writer->blooms[HF_GENERAL_BLOOM], error) &&
           hf_bloom_writer_finish(&writer->blooms[HF_DELETE_FAMILY_BLOOM], error) &&
           hf_block_writer_drain(writer->blocks, error) &&
           hf_index_writer_end_leaves(&writer->index, error) && hf_writer_close_file(writer, error);
}
