#include "format/index.h"

#include "base/reader.h"

enum { EXTENT_SIZE = 12, POSITION_SIZE = 4 };

static HfExtent read_extent(HfReader *in) {
    HfExtent extent = {.offset = hf_read_u64(in)};
    extent.size = hf_read_u32(in);
    return extent;
}

static void put_extent(HfBuffer *out, HfExtent extent) {
    hf_put_u64(out, extent.offset);
    hf_put_u32(out, (uint32_t)extent.size);
}

static bool read_root(HfIndex *index, HfSlice content, HfSlice (*read_key)(HfReader *),
                      HfMidKeyPointer *mid_key) {
    HfReader in = hf_reader(content);
    for (uint32_t i = 0; i < index->count; i++) {
        index->entries[i].extent = read_extent(&in);
        index->entries[i].key = read_key(&in);
    }
    if (mid_key) {
        mid_key->leaf = read_extent(&in);
        mid_key->entry = hf_read_u32(&in);
    }
    return hf_reader_done(&in);
}

bool hf_index_parse_root(HfIndex *index, HfSlice content, uint32_t count, HfMidKeyPointer *mid_key,
                         GError **error) {
    if (count <= content.size / (EXTENT_SIZE + 1)) {
        *index = (HfIndex){.count = count, .entries = g_new(HfIndexEntry, count)};
        /* Some releases of Hudi wrote the keys' lengths as protobuf varints. The forms agree below 128. */
        if (read_root(index, content, hf_read_vbytes, mid_key) ||
            read_root(index, content, hf_read_delimited, mid_key))
            return true;
        hf_index_clear(index);
    }
    return hf_damaged(error, "the index's %zu bytes are not the %u entries%s expected", content.size, count,
                      mid_key ? " and the mid-key" : "");
}

size_t hf_index_root_size(HfSlice content, uint32_t count) {
    HfReader in = hf_reader(content);
    for (; count && !in.failed; count--) {
        read_extent(&in);
        hf_read_vbytes(&in);
    }
    return content.size - in.rest.size;
}

bool hf_index_parse_inner(HfIndex *index, HfSlice content, GError **error) {
    HfReader in = hf_reader(content);
    *index = (HfIndex){.count = hf_read_u32(&in)};
    index->positions = hf_read_bytes(&in, (uint64_t)index->count * POSITION_SIZE);
    index->run = hf_read_bytes(&in, hf_read_u32(&in));
    if (index->count && hf_reader_done(&in))
        return true;
    return hf_damaged(error, "the index block's %zu bytes are not the %u entries that it claims",
                      content.size, index->count);
}

bool hf_index_entry(const HfIndex *index, uint32_t number, HfIndexEntry *entry) {
    if (number >= index->count)
        return false;
    if (index->entries) {
        *entry = index->entries[number];
        return true;
    }
    HfReader positions = hf_reader_at(index->positions, (uint64_t)number * POSITION_SIZE);
    size_t start = hf_read_u32(&positions);
    size_t end = number + 1 < index->count ? hf_read_u32(&positions) : index->run.size;
    HfReader in = hf_reader_at(hf_slice_head(index->run, end), start);
    entry->extent = read_extent(&in);
    entry->key = in.rest;
    return !in.failed && end <= index->run.size;
}

void hf_index_clear(HfIndex *index) {
    g_free(index->entries);
    *index = (HfIndex){0};
}

void hf_index_builder_add(HfIndexBuilder *builder, HfExtent extent, HfSlice key) {
    builder->count++;
    hf_put_u32(&builder->positions, (uint32_t)builder->run.size);
    put_extent(&builder->run, extent);
    hf_put(&builder->run, key);
}

size_t hf_index_builder_size(const HfIndexBuilder *builder) {
    return builder->positions.size + builder->run.size;
}

HfIndex hf_index_builder_view(const HfIndexBuilder *builder) {
    return (HfIndex){.count = builder->count,
                     .positions = hf_buffer_slice(&builder->positions),
                     .run = hf_buffer_slice(&builder->run)};
}

void hf_index_builder_clear(HfIndexBuilder *builder) {
    hf_buffer_clear(&builder->positions);
    hf_buffer_clear(&builder->run);
    builder->count = 0;
}

void hf_put_root_index(HfBuffer *out, const HfIndexBuilder *builder, const HfMidKeyPointer *mid_key) {
    HfIndex index = hf_index_builder_view(builder);
    HfIndexEntry entry;
    for (uint32_t i = 0; hf_index_entry(&index, i, &entry); i++) {
        put_extent(out, entry.extent);
        hf_put_vbytes(out, entry.key);
    }
    if (mid_key) {
        put_extent(out, mid_key->leaf);
        hf_put_u32(out, mid_key->entry);
    }
}

void hf_put_inner_index(HfBuffer *out, const HfIndexBuilder *builder) {
    hf_put_u32(out, builder->count);
    hf_put(out, hf_buffer_slice(&builder->positions));
    hf_put_u32(out, (uint32_t)builder->run.size);
    hf_put(out, hf_buffer_slice(&builder->run));
}
