/* Version 1. With its index, each block is tried. Without it there are no headers to search for, and we can
 * only read on from the start, up to the first damage; and that only where blocks are plain or gz, which show
 * where they end. */
#include "base/cancel.h"
#include "base/limits.h"
#include "salvage/salvage.h"

enum { FIRST_WINDOW = 128 << 10 };

#define GZIP_MAGIC "\x1F\x8B\x08"

typedef enum { BLOCK, END_OF_DATA, NEEDS_MORE } Outcome;

static bool has_magic(HfSlice bytes, HfBlockType type) {
    return hf_slice_has_prefix(bytes, hf_slice_of(hf_block_magic(type)));
}

static bool is_end_of_data(HfSlice bytes) {
    HfSlice start = hf_slice_head(bytes, 1024);
    bool is_file_info = hf_slice_has_prefix(start, hf_slice("\0\0\0", 3)) && start.size > 4 &&
                        start.data[4] &&
                        hf_slice_search(start, hf_slice_of(HF_INFO_AVERAGE_KEY)) < start.size;
    return has_magic(bytes, HF_BLOCK_META) || is_file_info;
}

/* Where a later version has a header, the first key's length and its row's length would not agree. */
bool hf_salvage_begins_flat(HfSource *source) {
    g_auto(HfBuffer) head = {0};
    hf_source_append(source, 0, MIN(source->stat.size, FIRST_WINDOW), &head, NULL);
    HfReader in = hf_reader(hf_buffer_slice(&head));
    if (!hf_read_literal(&in, hf_block_magic(HF_BLOCK_DATA)))
        return hf_read_literal(&in, GZIP_MAGIC);
    uint32_t key_size = hf_read_u32(&in);
    hf_read_u32(&in);
    HfKey key;
    return hf_key_parse(HF_KEYS_CELL, hf_read_bytes(&in, key_size), &key) && key.row.size &&
           (key.type == HF_PUT || hf_type_is_marker(key.type));
}

static Outcome find_plain_block(HfSlice window, HfBuffer *content, size_t *size) {
    HfReader in = hf_reader_at(window, HF_MAGIC_SIZE);
    do {
        uint64_t key_size = hf_read_u32(&in);
        hf_read_bytes(&in, key_size + hf_read_u32(&in));
    } while (!in.failed && !has_magic(in.rest, HF_BLOCK_DATA) && !is_end_of_data(in.rest));
    *size = window.size - in.rest.size;
    hf_buffer_set(content, hf_slice_head(window, *size));
    return in.failed ? NEEDS_MORE : BLOCK;
}

static Outcome find_gz_block(HfSlice window, HfBuffer *content, size_t *size) {
    size_t room = MIN(window.size * 64, HF_MAX_BLOCK_SIZE);
    content->size = 0;
    HfUnpack unpack = {.out = hf_buffer_reserve(content, room), .room = room};
    *size = hf_gzip_stream(window, &unpack);
    content->size = room - unpack.room;
    if (!*size)
        return NEEDS_MORE;
    return has_magic(hf_buffer_slice(content), HF_BLOCK_META) ? END_OF_DATA : BLOCK;
}

static Outcome find_block(HfSource *source, uint64_t offset, HfBuffer *content, size_t *size) {
    g_auto(HfBuffer) window = {0};
    uint64_t left = source->stat.size - offset;
    for (size_t wanted = FIRST_WINDOW; window.size < left && wanted <= HF_MAX_BLOCK_SIZE; wanted *= 2) {
        if (!hf_source_append(source, offset + window.size, MIN(wanted, left) - window.size, &window, NULL))
            break;
        HfSlice bytes = hf_buffer_slice(&window);
        if (is_end_of_data(bytes))
            return END_OF_DATA;
        Outcome outcome =
            (hf_slice_has_prefix(bytes, hf_slice_of(GZIP_MAGIC)) ? find_gz_block
                                                                 : find_plain_block)(bytes, content, size);
        if (outcome != NEEDS_MORE)
            return outcome;
    }
    return NEEDS_MORE;
}

static bool take(HfSalvage *salvage, uint64_t offset, uint64_t size, HfSlice cells, GError **error) {
    HfFoundBlock block = {{.type = HF_BLOCK_DATA, .size = size, .previous_offset = -1},
                          offset,
                          .original_offset = (int64_t)offset};
    return hf_cancel_check(error) && hf_salvage_take(salvage, &block, cells, error);
}

static bool take_from_start(HfSalvage *salvage, bool *is_complete, GError **error) {
    g_auto(HfBuffer) content = {0};
    size_t size = 0;
    for (uint64_t offset = 0; !salvage->has_gap; offset += size) {
        Outcome outcome = find_block(salvage->source, offset, &content, &size);
        *is_complete = outcome == END_OF_DATA && offset;
        if (outcome != BLOCK || !has_magic(hf_buffer_slice(&content), HF_BLOCK_DATA))
            break;
        if (!take(salvage, offset, size, hf_slice_skip(hf_buffer_slice(&content), HF_MAGIC_SIZE), error))
            return false;
    }
    return true;
}

bool hf_salvage_flat_blocks(HfSalvage *salvage, bool *is_complete, GError **error) {
    HfFile *file = salvage->file;
    if (!file || file->root_error || file->trailer.major > 1)
        return take_from_start(salvage, is_complete, error);
    for (uint32_t i = 0; i < file->root.count; i++) {
        HfExtent extent = file->root.entries[i].extent;
        g_autoptr(HfBlock) block =
            extent.offset >= salvage->last_end ? hf_file_load_block(file, extent, HF_BLOCK_DATA, NULL) : NULL;
        if (!take(salvage, extent.offset, extent.size, block ? block->content : HF_EMPTY, error))
            return false;
    }
    *is_complete = !salvage->has_gap;
    return true;
}
