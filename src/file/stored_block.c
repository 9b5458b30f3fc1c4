#include "file/stored_block.h"

#include "base/cancel.h"
#include "file/index_walk.h"

enum { SEARCH_WINDOW = 1 << 20 };

/* The nearest offsets, at or before `offset` and after it, at which the trailer or an index says a block
 * begins. */
typedef struct {
    uint64_t offset, before, after;
    bool is_complete; /* every index was readable, so no block lies between them */
} Neighbours;

static void consider(Neighbours *near, uint64_t start) {
    if (start <= near->offset)
        near->before = MAX(near->before, start);
    else
        near->after = MIN(near->after, start);
}

static void consider_index(Neighbours *near, const HfIndex *index, const GError *fault) {
    near->is_complete &= !fault;
    for (uint32_t i = 0; i < index->count; i++)
        consider(near, index->entries[i].extent.offset);
}

static void consider_data_index(Neighbours *near, HfFile *file) {
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    uint64_t steps_left = file->trailer.offset / HF_SHORT_HEADER_SIZE;
    for (bool ok = hf_index_walk_seek(&walk, NULL, NULL);; ok = hf_index_walk_step(&walk, HF_FORWARD, NULL)) {
        near->is_complete &= ok;
        for (unsigned level = 0; level < walk.loaded; level++)
            consider(near, walk.levels[level].entry.extent.offset);
        if (!hf_index_walk_can_step(&walk, HF_FORWARD) || !steps_left--)
            break;
    }
}

static Neighbours find_neighbours(HfFile *file, uint64_t offset) {
    const HfTrailer *trailer = &file->trailer;
    Neighbours near = {offset, 0, trailer->offset,
                       !file->root_error && !file->info_error && offset < trailer->load_on_open_offset};
    consider(&near, trailer->load_on_open_offset);
    consider(&near, trailer->file_info_offset);
    consider(&near, trailer->meta_index_offset);
    consider_index(&near, &file->meta_index, file->meta_index_error);
    for (HfBloomKind kind = 0; trailer->major > 1 && kind < HF_BLOOM_KINDS; kind++)
        consider_index(&near, &file->blooms[kind].filter.chunks, file->blooms[kind].error);
    if (!file->root_error && file->root.count)
        consider_data_index(&near, file);
    return near;
}

static bool is_header(size_t header_size, HfSlice bytes) {
    HfBlockHeader header;
    return bytes.size && bytes.data[0] >= 'B' && bytes.data[0] <= 'M' &&
           hf_block_type_of(hf_slice_head(bytes, HF_MAGIC_SIZE)) != HF_BLOCK_UNKNOWN &&
           hf_block_header_parse(header_size, bytes, &header, NULL);
}

bool hf_find_header(HfSource *source, size_t header_size, uint64_t *offset, uint64_t end, GError **error) {
    g_auto(HfBuffer) window = {0};
    /* Most searches end within one block, so the window starts small. */
    for (size_t size = SEARCH_WINDOW >> 8; *offset < end; size = MIN(2 * size, SEARCH_WINDOW)) {
        size_t count = MIN(end - *offset, size);
        window.size = 0;
        if (!hf_cancel_check(error) ||
            !hf_source_append(source, *offset, MIN(count + header_size, source->stat.size - *offset), &window,
                              error))
            return false;
        for (size_t i = 0; i < count; i++, ++*offset)
            if (is_header(header_size, hf_slice_skip(hf_buffer_slice(&window), i)))
                return true;
    }
    return true;
}

static bool read_header(HfFile *file, uint64_t offset, HfStoredBlock *stored, GError **error) {
    uint8_t bytes[HF_HEADER_SIZE];
    uint64_t room = file->trailer.offset - offset;
    size_t size = MIN(file->format.header_size, room);
    if (!hf_source_read(file->source, offset, size, bytes, error))
        return false;
    HfBlockHeader header;
    bool is_sound = hf_block_header_parse(file->format.header_size, hf_slice(bytes, size), &header, NULL) &&
                    header.size <= room;
    *stored = (HfStoredBlock){{offset, header.size, 0}, header.type, is_sound, header};
    return true;
}

/* An index is preferred to a search, which could stop at an HFile that is some cell's value. */
static bool find_end(HfFile *file, HfStoredBlock *stored, GError **error) {
    Neighbours near = find_neighbours(file, stored->extent.offset);
    uint64_t end = near.is_complete ? near.after : stored->extent.offset + 1;
    if (!hf_find_header(file->source, file->format.header_size, &end, near.after, error))
        return false;
    stored->extent.size = end - stored->extent.offset;
    return true;
}

static bool find_in_flat_index(const HfFile *file, const HfIndex *index, HfBlockType type,
                               HfStoredBlock *stored) {
    uint32_t low = 0, high = index->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        HfExtent extent = index->entries[middle].extent;
        if (extent.offset == stored->extent.offset && extent.size &&
            extent.size <= file->trailer.offset - extent.offset) {
            *stored = (HfStoredBlock){.extent = extent, .type = type, .has_sound_header = true};
            return true;
        }
        if (extent.offset < stored->extent.offset)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

static void describe_version_1(HfFile *file, uint64_t offset, HfStoredBlock *stored) {
    const HfTrailer *trailer = &file->trailer;
    *stored = (HfStoredBlock){.extent = {.offset = offset}, .type = HF_BLOCK_UNKNOWN};
    if (find_in_flat_index(file, &file->root, HF_BLOCK_DATA, stored) ||
        find_in_flat_index(file, &file->meta_index, HF_BLOCK_META, stored))
        return;
    stored->extent.size = find_neighbours(file, offset).after - offset;
    if (offset == trailer->file_info_offset)
        stored->type = HF_BLOCK_FILE_INFO;
    else if (offset == trailer->load_on_open_offset ||
             (trailer->meta_index_count && offset == trailer->meta_index_offset))
        stored->type = HF_BLOCK_FLAT_INDEX;
    stored->has_sound_header = stored->type != HF_BLOCK_UNKNOWN;
}

bool hf_file_stored_block_at(HfFile *file, uint64_t offset, HfStoredBlock *stored, GError **error) {
    if (file->format.header_size)
        return read_header(file, offset, stored, error) &&
               (stored->has_sound_header || find_end(file, stored, error));
    describe_version_1(file, offset, stored);
    return true;
}

static bool no_block(uint64_t offset, GError **error) {
    return hf_fail(error, HF_ERROR_NOT_FOUND, "no block begins at %" PRIu64, offset);
}

bool hf_file_find_stored_block(HfFile *file, uint64_t offset, HfStoredBlock *stored, GError **error) {
    if (offset >= file->trailer.offset)
        return no_block(offset, error);
    if (!hf_file_stored_block_at(file, offset, stored, error))
        return false;
    if (stored->has_sound_header)
        return true;
    /* Any offset looks like a damaged block. It is one only if the blocks before lead to it. */
    uint64_t start = offset ? find_neighbours(file, offset - 1).before : 0;
    for (HfStoredBlock earlier; start < offset; start += earlier.extent.size)
        if (!hf_file_stored_block_at(file, start, &earlier, error))
            return false;
    return start == offset || no_block(offset, error);
}
