#include "file/pooled_file.h"

#include "base/limits.h"
#include "file/open.h"

enum {
    INFO_ENTRY_OVERHEAD = 200, /* two GBytes and a tree's node, with what malloc adds */
    USUAL_DATA_BLOCK_SIZE = 64 << 10,
    USUAL_INDEX_BLOCK_SIZE = 128 << 10,
};

void hf_pooled_file_init(HfPooledFile *file, HfContext *context, HfSource *source) {
    *file = (HfPooledFile){.context = context, .source = hf_source_ref(source), .oldest = INT64_MIN};
}

void hf_pooled_file_clear(HfPooledFile *file) {
    hf_pool_clear_slot(file->context->pool, &file->slot);
    g_clear_pointer(&file->source, hf_source_unref);
}

static size_t memory_size(const HfFile *file) {
    size_t entries = (size_t)file->root.count + file->meta_index.count,
           size = sizeof *file + g_bytes_get_size(file->trailer.raw);
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++)
        entries += file->blooms[kind].filter.chunks.count;
    for (unsigned i = 0; i < file->held->len; i++)
        size += ((HfBlock *)file->held->pdata[i])->charge;
    for (GTreeNode *entry = file->info ? g_tree_node_first(file->info) : NULL; entry;
         entry = g_tree_node_next(entry))
        size += INFO_ENTRY_OVERHEAD + g_bytes_get_size(g_tree_node_key(entry)) +
                g_bytes_get_size(g_tree_node_value(entry));
    return size + entries * sizeof(HfIndexEntry);
}

/* The trailer counts the data blocks only where the index has one level. */
static size_t blocks_size(const HfFile *file) {
    const HfTrailer *trailer = &file->trailer;
    if (trailer->index_levels > 1)
        return USUAL_DATA_BLOCK_SIZE + USUAL_INDEX_BLOCK_SIZE;
    return MIN(trailer->total_uncompressed_bytes / MAX(file->root.count, 1), HF_MAX_BLOCK_SIZE);
}

/* Writers begin the range at 0 if a marker reaches back in time. It is believed only if a checksum covers it,
 * and if the file is sound, since skipping a damaged file would hide its error. */
static int64_t oldest_timestamp(const HfFile *file) {
    int64_t oldest = 0, newest = 0;
    bool is_known = file->format.checksum_type != HF_CHECKSUM_NONE && hf_file_check_cells(file, NULL) &&
                    hf_time_range_parse(hf_file_info_get(file->info, HF_INFO_TIME_RANGE), &oldest, &newest);
    return is_known && oldest > 0 && oldest <= newest ? oldest : INT64_MIN;
}

static void learn_facts(HfPooledFile *pooled, HfFile *file) {
    pooled->id = file->id;
    pooled->order = file->order;
    pooled->oldest = oldest_timestamp(file);
    pooled->file_size = memory_size(file);
    pooled->blocks_size = blocks_size(file);
    hf_file_report_faults(file);
}

static void close_file(HfPooled *file) {
    hf_file_free((HfFile *)file);
}

/* The source gives the same bytes or fails, so blocks that were cached before are still the file's. */
static HfPooled *open_file(void *data, GError **error) {
    HfPooledFile *pooled = data;
    HfFile *file = hf_file_open(pooled->context, pooled->source, error);
    if (!file)
        return NULL;
    if (!pooled->id)
        learn_facts(pooled, file);
    file->id = pooled->id;
    file->pooled = (HfPooled){.size = pooled->file_size, .free = close_file};
    return &file->pooled;
}

HfPinnedFile *hf_file_pin(HfPooledFile *file, GError **error) {
    return (HfFile *)hf_pool_pin(file->context->pool, &file->slot, open_file, file, error);
}
