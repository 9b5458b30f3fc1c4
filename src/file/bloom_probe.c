#include "file/bloom_probe.h"

static bool find_flat_part(HfFile *file, const char *name, HfExtent *extent, GError **error) {
    if (!hf_check(file->meta_index_error, error))
        return false;
    if (hf_file_find_meta(file, hf_slice_of(name), extent))
        return true;
    hf_error_set(error, HF_ERROR_DAMAGED, "the file info names a Bloom filter, but there is no meta block %s",
                 name);
    return hf_file_fail_at(file, file->trailer.file_info_offset, error);
}

static bool read_flat_header(HfFile *file, HfBloom *bloom, GError **error) {
    HfExtent extent;
    if (!find_flat_part(file, HF_BLOOM_HEADER_BLOCK, &extent, error))
        return false;
    g_autoptr(HfBlock) block = hf_file_load_block(file, extent, HF_BLOCK_META, error);
    return (block && hf_bloom_parse(bloom, hf_file_hold(file, block), error)) ||
           hf_file_fail_at(file, extent.offset, error);
}

static bool load_flat_header(void *data, GError **error) {
    HfFile *file = data;
    HfFileBloom *bloom = &file->blooms[HF_GENERAL_BLOOM];
    g_autoptr(GError) fault = NULL;
    read_flat_header(file, &bloom->filter, &fault);
    if (hf_error_is_lasting(fault))
        bloom->error = g_steal_pointer(&fault);
    return hf_check(fault, error);
}

/* Version 1 keeps the header in a meta block, which opening does not read. */
const HfBloom *hf_file_bloom(HfFile *file, HfBloomKind kind, GError **error) {
    bool is_loaded =
        file->trailer.major > 1 || hf_once_run(&file->flat_bloom_once, load_flat_header, file, error);
    return is_loaded && hf_check(file->blooms[kind].error, error) ? &file->blooms[kind].filter : NULL;
}

uint32_t hf_bloom_chunk_count(const HfBloom *bloom) {
    return bloom->is_flat ? 1 : bloom->chunks.count;
}

HfSlice hf_bloom_chunk_key(const HfBloom *bloom, uint32_t number) {
    return bloom->is_flat ? HF_EMPTY : bloom->chunks.entries[number].key;
}

/* Chunks are all of one size and hold no keys, so only the chain of offsets shows two that have changed
 * places. */
static bool check_chunk(const HfBloom *bloom, uint32_t number, const HfBlock *block, GError **error) {
    if (!block->content.size || (bloom->is_flat && block->content.size != bloom->byte_size))
        return hf_damaged(error, "found %zu bytes of Bloom filter, expected %" PRIu64, block->content.size,
                          bloom->byte_size);
    int64_t earliest = number ? (int64_t)bloom->chunks.entries[number - 1].extent.offset : -1;
    if (bloom->is_flat ||
        (block->previous_offset >= earliest && block->previous_offset < (int64_t)block->offset))
        return true;
    return hf_damaged(error, "the Bloom chunk says that it follows one at %" PRId64 ", expected %" PRId64,
                      block->previous_offset, earliest);
}

HfBlock *hf_file_bloom_chunk(HfFile *file, const HfBloom *bloom, uint32_t number, GError **error) {
    HfExtent extent;
    if (!bloom->is_flat)
        extent = bloom->chunks.entries[number].extent;
    else if (!find_flat_part(file, HF_BLOOM_BITS_BLOCK, &extent, error))
        return NULL;
    g_autoptr(HfBlock) block = hf_file_block(
        file, extent, bloom->is_flat ? HF_BLOCK_META : HF_BLOCK_BLOOM_CHUNK, HF_READ_POINTS, error);
    if (block && check_chunk(bloom, number, block, error))
        return g_steal_pointer(&block);
    hf_error_locate(error, file->source->path, extent.offset);
    return NULL;
}

static int compare_keys(const HfFile *file, const HfBloom *bloom, HfSlice a, HfSlice b) {
    HfKey left, right;
    if (hf_bloom_key_format(bloom) == HF_KEYS_RAW || !hf_key_parse(HF_KEYS_CELL, a, &left) ||
        !hf_key_parse(HF_KEYS_CELL, b, &right))
        return hf_slice_compare(a, b);
    return hf_key_compare(file->order, &left, &right);
}

static uint32_t count_chunks_up_to(const HfFile *file, const HfBloom *bloom, HfSlice key) {
    uint32_t low = 0, high = hf_bloom_chunk_count(bloom);
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (compare_keys(file, bloom, hf_bloom_chunk_key(bloom, middle), key) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool hf_file_bloom_holds(HfFile *file, const HfBloom *bloom, HfSlice row, HfSlice qualifier, bool *maybe,
                         GError **error) {
    g_auto(HfBuffer) scratch = {0};
    HfSlice key = hf_bloom_key(bloom, row, qualifier, &scratch);
    uint32_t count = count_chunks_up_to(file, bloom, key);
    g_autoptr(HfBlock) chunk = count ? hf_file_bloom_chunk(file, bloom, count - 1, error) : NULL;
    *maybe = chunk && hf_bloom_test(bloom, chunk->content, hf_bloom_probe(bloom, key));
    return chunk || !count;
}

static bool is_after_last_key(const HfFile *file, const HfBloom *bloom, HfSlice row) {
    g_auto(HfBuffer) scratch = {0};
    HfSlice last = hf_file_info_get(file->info, HF_INFO_LAST_BLOOM_KEY);
    return last.size && compare_keys(file, bloom, hf_bloom_key(bloom, row, HF_EMPTY, &scratch), last) > 0;
}

bool hf_file_bloom_passes(HfFile *file, HfBloomKind kind, HfSlice row, HfSlice qualifier, bool *maybe,
                          GError **error) {
    const HfBloom *bloom = hf_file_bloom(file, kind, error);
    if (!bloom)
        return false;
    *maybe = bloom->type == HF_BLOOM_UNKNOWN;
    if (*maybe || (kind == HF_GENERAL_BLOOM && is_after_last_key(file, bloom, row)))
        return true;
    if (!hf_file_bloom_holds(file, bloom, row, qualifier, maybe, error))
        return false;
    return *maybe || bloom->type != HF_BLOOM_ROWCOL ||
           hf_file_bloom_holds(file, bloom, row, HF_EMPTY, maybe, error);
}

/* HBase searches the chunks of a row filter in byte order even where the file has another, and then denies
 * stored rows. */
bool hf_file_bloom_is_usable(const HfFile *file, const HfBloom *bloom) {
    return bloom->type != HF_BLOOM_UNKNOWN && file->order == HF_ORDER_BYTES &&
           file->layout.keys != HF_KEYS_RAW;
}

static bool rejects(HfFile *file, HfRange range, GError **error) {
    const HfBloom *bloom = hf_file_bloom(file, HF_GENERAL_BLOOM, error);
    if (!bloom || !hf_file_bloom_is_usable(file, bloom))
        return false;
    bool is_one_column = hf_key_same_column(range.from, range.until) && range.until->type != HF_MINIMUM;
    bool maybe = true;
    return (bloom->type != HF_BLOOM_ROWCOL || is_one_column) &&
           hf_file_bloom_holds(file, bloom, range.from->row, range.from->qualifier, &maybe, error) && !maybe;
}

bool hf_file_bloom_rejects(HfFile *file, HfRange range) {
    if (!range.from || !range.until || !hf_file_has_bloom(file, HF_GENERAL_BLOOM) ||
        !hf_slice_equal(range.from->row, range.until->row))
        return false;
    g_autoptr(GError) fault = NULL;
    bool is_rejected = rejects(file, range, &fault);
    if (fault && !hf_error_is(fault, HF_ERROR_CANCELLED))
        hf_context_report(file->context, fault);
    if (is_rejected)
        file->context->bloom_rejects++;
    return is_rejected;
}
