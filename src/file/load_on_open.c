#include "file/load_on_open.h"

#include "base/limits.h"

typedef struct {
    HfFile *file;
    uint64_t start;
    HfSlice bytes; /* from `start` up to the trailer */
} LoadOnOpen;

static bool is_in_reach(const HfTrailer *trailer, uint64_t offset) {
    return offset <= trailer->offset && trailer->offset - offset <= HF_MAX_LOAD_ON_OPEN_SIZE;
}

static bool bytes_at(const LoadOnOpen *section, uint64_t offset, const char *what, HfSlice *bytes,
                     GError **error) {
    const HfTrailer *trailer = &section->file->trailer;
    if (offset >= section->start && is_in_reach(trailer, offset)) {
        *bytes = hf_slice_skip(section->bytes, offset - section->start);
        return true;
    }
    hf_error_set(error, HF_ERROR_DAMAGED,
                 "the trailer puts the %s at %" PRIu64
                 ", expected before itself and within the opening limit of %d bytes",
                 what, offset, HF_MAX_LOAD_ON_OPEN_SIZE);
    return hf_file_fail_at(section->file, trailer->offset, error);
}

static HfSlice hold_root(HfFile *file, const HfIndex *index, HfBlock *block) {
    if (index == &file->root)
        file->root_block = block;
    return hf_file_hold(file, block);
}

/* Versions 2 and 3 */

/* Moves `*offset` past the block if its header is sound, even where its content is not. */
static HfBlock *next_block(const LoadOnOpen *section, uint64_t *offset, HfBlockType type, GError **error) {
    HfFile *file = section->file;
    HfSlice bytes = HF_EMPTY;
    HfBlockHeader header;
    if (!bytes_at(section, *offset, hf_block_type_name(type), &bytes, error) ||
        !hf_block_header_parse(file->format.header_size, bytes, &header, error)) {
        hf_error_locate(error, file->source->path, *offset);
        return NULL;
    }
    HfExtent extent = {*offset, header.size, 0};
    *offset += header.size;
    HfBlock *block = hf_file_unpack_block(file, extent, type, hf_slice_head(bytes, header.size), error);
    if (block && header.checksum_type != HF_CHECKSUM_NONE)
        file->format.checksum_type = header.checksum_type;
    return block;
}

static bool read_root(const LoadOnOpen *section, uint64_t *offset, HfIndex *index, uint32_t count,
                      HfMidKeyPointer *mid_key, GError **error) {
    g_autoptr(HfBlock) block = next_block(section, offset, HF_BLOCK_ROOT_INDEX, error);
    return block &&
           (hf_index_parse_root(index, hold_root(section->file, index, block), count, mid_key, error) ||
            hf_file_fail_at(section->file, block->offset, error));
}

static bool check_levels(HfFile *file, GError **error) {
    uint32_t levels = file->trailer.index_levels;
    if (levels >= 1 && levels <= HF_MAX_INDEX_LEVELS)
        return true;
    hf_error_set(error, HF_ERROR_DAMAGED, "found %u index levels, expected from 1 to the limit of %d", levels,
                 HF_MAX_INDEX_LEVELS);
    return hf_file_fail_at(file, file->trailer.offset, error);
}

static void read_indexes(const LoadOnOpen *section) {
    HfFile *file = section->file;
    const HfTrailer *trailer = &file->trailer;
    uint64_t offset = trailer->load_on_open_offset;
    if (read_root(section, &offset, &file->root, trailer->data_index_count,
                  trailer->index_levels > 1 ? &file->mid_key : NULL, &file->root_error))
        check_levels(file, &file->root_error);
    if (offset == trailer->load_on_open_offset)
        file->meta_index_error = g_error_copy(file->root_error);
    else
        read_root(section, &offset, &file->meta_index, trailer->meta_index_count, NULL,
                  &file->meta_index_error);
}

static void read_bloom(const LoadOnOpen *section, uint64_t *offset, HfBloomKind kind) {
    HfFileBloom *bloom = &section->file->blooms[kind];
    HfBlockType type =
        kind == HF_GENERAL_BLOOM ? HF_BLOCK_GENERAL_BLOOM_META : HF_BLOCK_DELETE_FAMILY_BLOOM_META;
    g_autoptr(HfBlock) block = next_block(section, offset, type, &bloom->error);
    if (block && !hf_bloom_parse(&bloom->filter, hf_file_hold(section->file, block), &bloom->error))
        hf_error_locate(&bloom->error, section->file->source->path, block->offset);
}

static HfBlockType type_at(const LoadOnOpen *section, uint64_t offset) {
    return hf_block_type_of(
        hf_slice_head(hf_slice_skip(section->bytes, offset - section->start), HF_MAGIC_SIZE));
}

/* The general filter comes first if there is one. Either may be missing. */
static void read_blooms(const LoadOnOpen *section, uint64_t offset) {
    HfFile *file = section->file;
    HfFileBloom *general = &file->blooms[HF_GENERAL_BLOOM];
    bool is_named = general->filter.type != HF_BLOOM_NONE;
    if (offset >= file->trailer.offset || type_at(section, offset) == HF_BLOCK_DELETE_FAMILY_BLOOM_META) {
        general->filter.type = HF_BLOOM_NONE;
    } else if (is_named || type_at(section, offset) == HF_BLOCK_GENERAL_BLOOM_META) {
        uint64_t start = offset;
        general->filter.type = is_named ? general->filter.type : HF_BLOOM_UNKNOWN;
        read_bloom(section, &offset, HF_GENERAL_BLOOM);
        if (offset == start)
            return;
    }
    if (offset < file->trailer.offset) {
        file->blooms[HF_DELETE_FAMILY_BLOOM].filter.type = HF_BLOOM_ROW;
        read_bloom(section, &offset, HF_DELETE_FAMILY_BLOOM);
    }
}

static void adopt_info(HfFile *file, HfSlice content) {
    HfFileInfo *info = file->info = hf_file_info_parse(content, &file->info_error);
    hf_error_locate(&file->info_error, file->source->path, file->trailer.file_info_offset);
    file->last_key = hf_file_info_get(info, HF_INFO_LAST_KEY);
    hf_file_info_layout(info, &file->layout);
    file->layout.has_sequence_ids &= file->trailer.major > 1;
    file->layout.has_tags &= file->trailer.major > 2;
    HfBloom *bloom = &file->blooms[HF_GENERAL_BLOOM].filter;
    HfSlice type = hf_file_info_get(info, HF_INFO_BLOOM_TYPE);
    bloom->type = type.size ? hf_bloom_type_parse(type) : HF_BLOOM_NONE;
    bloom->prefix_size = (uint32_t)hf_file_info_number(info, HF_INFO_BLOOM_PARAMETER, 0);
}

static void read_blocks(const LoadOnOpen *section) {
    HfFile *file = section->file;
    read_indexes(section);
    uint64_t offset = file->trailer.file_info_offset;
    g_autoptr(HfBlock) block = next_block(section, &offset, HF_BLOCK_FILE_INFO, &file->info_error);
    if (block)
        adopt_info(file, block->content);
    if (offset != file->trailer.file_info_offset)
        read_blooms(section, offset);
}

/* Version 1, whose parts have no headers and are never compressed */

static bool flat_part(const LoadOnOpen *section, uint64_t offset, uint64_t end, const char *what,
                      HfSlice *bytes, GError **error) {
    if (!bytes_at(section, offset, what, bytes, error))
        return false;
    *bytes = hf_slice_head(*bytes, end - offset);
    return true;
}

static bool read_flat_index(const LoadOnOpen *section, uint64_t offset, uint64_t end, HfIndex *index,
                            uint32_t count, GError **error) {
    HfSlice bytes = HF_EMPTY;
    if (!flat_part(section, offset, end, "index", &bytes, error))
        return false;
    uint8_t *copy = g_memdup2(bytes.data, bytes.size);
    g_autoptr(HfBlock) block = hf_block_new(copy, bytes.size);
    block->content = hf_slice(copy, bytes.size);
    block->offset = offset;
    HfReader in = hf_reader(hold_root(section->file, index, block));
    bool has_magic = !count || hf_read_literal(&in, hf_block_magic(HF_BLOCK_FLAT_INDEX));
    return ((has_magic || hf_damaged(error, "expected the magic of a version 1 index")) &&
            hf_index_parse_root(index, in.rest, count, NULL, error)) ||
           hf_file_fail_at(section->file, offset, error);
}

/* The index stores a block's decompressed size. On disk it reaches to the next block, or to `end`. */
static void find_sizes_on_disk(HfIndex *index, uint64_t end) {
    for (uint32_t i = index->count; i--;) {
        HfExtent *extent = &index->entries[i].extent;
        *extent = (HfExtent){extent->offset, end - extent->offset, (uint32_t)extent->size};
        end = extent->offset;
    }
}

/* Releases 0.92 and 0.94 leave the meta index's offset at 0, but it always follows the data index. */
static void find_flat_meta_index(const LoadOnOpen *section, HfTrailer *trailer) {
    HfSlice bytes = HF_EMPTY;
    if (trailer->meta_index_offset || !trailer->meta_index_count ||
        !bytes_at(section, trailer->load_on_open_offset, "index", &bytes, NULL))
        return;
    size_t magic_size = trailer->data_index_count ? MIN(HF_MAGIC_SIZE, bytes.size) : 0;
    trailer->meta_index_offset =
        trailer->load_on_open_offset + magic_size +
        hf_index_root_size(hf_slice_skip(bytes, magic_size), trailer->data_index_count);
}

static void read_version_1(const LoadOnOpen *section) {
    HfFile *file = section->file;
    HfTrailer *trailer = &file->trailer;
    HfSlice info = HF_EMPTY;
    if (flat_part(section, trailer->file_info_offset, trailer->load_on_open_offset, "file info", &info,
                  &file->info_error))
        adopt_info(file, info);
    trailer->comparator = hf_slice_to_bytes(hf_file_info_get(file->info, HF_INFO_COMPARATOR));
    hf_comparator_parse(hf_slice_of_bytes(trailer->comparator), &file->order, &file->layout.keys);
    find_flat_meta_index(section, trailer);
    uint64_t index_end = trailer->meta_index_count ? trailer->meta_index_offset : trailer->offset;
    read_flat_index(section, trailer->load_on_open_offset, index_end, &file->root, trailer->data_index_count,
                    &file->root_error);
    if (trailer->meta_index_count)
        read_flat_index(section, index_end, trailer->offset, &file->meta_index, trailer->meta_index_count,
                        &file->meta_index_error);
    find_sizes_on_disk(&file->meta_index, trailer->file_info_offset);
    find_sizes_on_disk(&file->root, file->meta_index.count ? file->meta_index.entries[0].extent.offset
                                                           : trailer->file_info_offset);
}

static bool looks_like_cell_key(HfSlice flat) {
    HfKey key;
    return hf_key_parse(HF_KEYS_CELL, flat, &key) &&
           (key.type == HF_PUT || key.type == HF_MAXIMUM || hf_type_is_marker(key.type));
}

/* An unknown comparator does not say whether the keys are cells', so the keys must. */
static void guess_key_format(HfFile *file) {
    bool are_cells = !file->root.count || looks_like_cell_key(file->root.entries[0].key);
    if (!are_cells || (file->last_key.size && !looks_like_cell_key(file->last_key)))
        file->layout.keys = file->trailer.major > 2 ? HF_KEYS_HUDI : HF_KEYS_RAW;
}

static uint64_t find_start(const HfTrailer *trailer) {
    uint64_t start = trailer->offset;
    if (is_in_reach(trailer, trailer->load_on_open_offset))
        start = trailer->load_on_open_offset;
    return is_in_reach(trailer, trailer->file_info_offset) ? MIN(start, trailer->file_info_offset) : start;
}

bool hf_file_read_load_on_open(HfFile *file, HfSlice tail, GError **error) {
    LoadOnOpen section = {.file = file, .start = find_start(&file->trailer)};
    uint64_t tail_start = file->source->stat.size - tail.size;
    g_auto(HfBuffer) bytes = {0};
    if (section.start < tail_start &&
        !hf_source_append(file->source, section.start, tail_start - section.start, &bytes, error))
        return false;
    hf_put(&bytes, hf_slice_skip(tail, MAX(section.start, tail_start) - tail_start));
    section.bytes = hf_slice_head(hf_buffer_slice(&bytes), file->trailer.offset - section.start);
    (file->trailer.major == 1 ? read_version_1 : read_blocks)(&section);
    if (file->order == HF_ORDER_UNKNOWN)
        guess_key_format(file);
    return true;
}
