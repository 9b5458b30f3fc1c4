/* From an extent of a file to a checked, decrypted and decompressed block. */
#include "base/cancel.h"
#include "base/limits.h"
#include "file/file.h"

static bool check_type(HfBlockType found, HfBlockType expected, GError **error) {
    return expected == HF_BLOCK_UNKNOWN || hf_block_types_match(found, expected) ||
           hf_damaged(error, "found a block of type %s, expected %s", hf_block_type_name(found),
                      hf_block_type_name(expected));
}

static bool check_size(uint64_t found, uint64_t expected, GError **error) {
    return found == expected ||
           hf_damaged(error, "the block's header gives it %" PRIu64 " bytes, expected %" PRIu64, found,
                      expected);
}

static bool check_extent(const HfFile *file, HfExtent extent, GError **error) {
    uint64_t largest = MAX(extent.size, extent.plain_size);
    if (largest > HF_MAX_BLOCK_SIZE)
        return hf_damaged(error, "the index claims %" PRIu64 " bytes, over the block size limit of %d",
                          largest, HF_MAX_BLOCK_SIZE);
    if (extent.offset > file->trailer.offset || extent.size > file->trailer.offset - extent.offset)
        return hf_damaged(error,
                          "a block of %" PRIu64 " bytes is expected here, but the trailer begins at %" PRIu64,
                          extent.size, file->trailer.offset);
    return true;
}

static bool read_header(const HfFile *file, HfExtent extent, HfSlice raw, HfBlockHeader *header,
                        GError **error) {
    if (!file->format.header_size) {
        *header = (HfBlockHeader){.size = raw.size,
                                  .data_size = (uint32_t)raw.size,
                                  .plain_size = extent.plain_size,
                                  .previous_offset = -1};
        return true;
    }
    if (!hf_block_header_parse(file->format.header_size, raw, header, error) ||
        !check_size(header->size, extent.size, error))
        return false;
    /* Or else damage to this one byte would turn the checksums off. */
    if (header->checksum_type == HF_CHECKSUM_NONE && file->format.checksum_type != HF_CHECKSUM_NONE)
        return hf_damaged(error, "the block has no checksums, expected %s as in the rest of the file",
                          hf_checksum_name(file->format.checksum_type));
    return hf_block_check_sums(header, raw, error);
}

/* A block as on disk. */
typedef struct {
    HfSlice bytes;
    uint8_t *memory; /* NULL, or the allocation that they are. A block may take it over, to save a copy. */
    bool is_lazy;
} Raw;

/* With no checksum, only decompressing all of a block can show that it is damaged. */
static bool begin_steps(const HfFile *file, const HfBlockHeader *header, HfSlice body, HfBlock *block) {
    return header->checksum_type != HF_CHECKSUM_NONE && !file->format.key.size &&
           hf_codec_begin_steps(file->format.codec, body, block->memory, header->plain_size, &block->steps);
}

static HfBlock *unpack_content(const HfFile *file, const HfBlockHeader *header, Raw *raw, GError **error) {
    HfSlice body = hf_block_body(file->format.header_size, header, raw->bytes);
    if (raw->memory && hf_block_format_is_plain(&file->format) && body.size == header->plain_size) {
        HfBlock *block = hf_block_new(g_steal_pointer(&raw->memory), raw->bytes.size);
        block->content = body;
        return block;
    }
    uint8_t *content = g_malloc(header->plain_size);
    g_autoptr(HfBlock) block = hf_block_new(content, header->plain_size);
    block->content = hf_slice(content, header->plain_size);
    if (raw->is_lazy && begin_steps(file, header, body, block))
        block->packed = g_steal_pointer(&raw->memory);
    return block->packed || hf_block_unpack(&file->format, body, content, header->plain_size, error)
               ? g_steal_pointer(&block)
               : NULL;
}

static HfBlock *unpack(const HfFile *file, HfExtent extent, HfBlockType type, Raw *raw, GError **error) {
    HfBlockHeader header;
    if (!hf_check(file->format_error, error) || !read_header(file, extent, raw->bytes, &header, error))
        return NULL;
    g_autoptr(HfBlock) block = unpack_content(file, &header, raw, error);
    if (!block)
        return NULL;
    if (!file->format.header_size) {
        header.type = hf_block_type_of(hf_slice_head(block->content, HF_MAGIC_SIZE));
        block->content = hf_slice_skip(block->content, HF_MAGIC_SIZE);
    }
    block->file_id = file->id;
    block->offset = extent.offset;
    block->size = extent.size;
    block->type = header.type;
    block->previous_offset = header.previous_offset;
    return check_type(block->type, type, error) ? g_steal_pointer(&block) : NULL;
}

static HfBlock *or_locate_error(HfBlock *block, const HfFile *file, HfExtent extent, GError **error) {
    if (!block)
        hf_error_locate(error, file->source->path, extent.offset);
    return block;
}

HfBlock *hf_file_unpack_block(HfFile *file, HfExtent extent, HfBlockType type, HfSlice raw, GError **error) {
    return or_locate_error(
        check_extent(file, extent, error) ? unpack(file, extent, type, &(Raw){.bytes = raw}, error) : NULL,
        file, extent, error);
}

static HfBlock *load(HfFile *file, HfExtent extent, HfBlockType type, bool is_lazy, GError **error) {
    if (!hf_cancel_check(error) || !check_extent(file, extent, error))
        return or_locate_error(NULL, file, extent, error);
    Raw raw = {.memory = g_malloc(extent.size), .is_lazy = is_lazy};
    raw.bytes = hf_slice(raw.memory, extent.size);
    HfBlock *block = hf_source_read(file->source, extent.offset, extent.size, raw.memory, error)
                         ? unpack(file, extent, type, &raw, error)
                         : NULL;
    g_free(raw.memory);
    return or_locate_error(block, file, extent, error);
}

HfBlock *hf_file_load_block(HfFile *file, HfExtent extent, HfBlockType type, GError **error) {
    return load(file, extent, type, false, error);
}

HfBlock *hf_file_load_lazily(HfFile *file, HfExtent extent, GError **error) {
    return load(file, extent, HF_BLOCK_DATA, true, error);
}

HfBlock *hf_file_block(HfFile *file, HfExtent extent, HfBlockType type, HfReadMode mode, GError **error) {
    HfCache *cache = file->context->cache;
    g_autoptr(HfBlock) block = hf_cache_find(cache, file->id, extent.offset);
    if (block) {
        bool agrees = check_size(block->size, extent.size, error) && check_type(block->type, type, error);
        return or_locate_error(agrees ? g_steal_pointer(&block) : NULL, file, extent, error);
    }
    block = hf_file_load_block(file, extent, type, error);
    if (block && (mode == HF_READ_POINTS || !hf_block_is_data(type)))
        hf_cache_add(cache, block);
    return g_steal_pointer(&block);
}
