#include "write/bloom_writer.h"

/* Seven hashes and 9.6 bits a key give one false positive in a hundred. */
enum { HASH_COUNT = 7, BITS_PER_TEN_KEYS = 96, MIN_CHUNK_SIZE = 8 };

void hf_bloom_writer_init(HfBloomWriter *writer, HfBlockWriter *blocks, HfBloom filter, uint64_t chunk_size) {
    filter.hash = HF_HASH_MURMUR;
    filter.hash_count = HASH_COUNT;
    *writer = (HfBloomWriter){
        .filter = filter, .blocks = blocks, .chunk_size = chunk_size ? MAX(chunk_size, MIN_CHUNK_SIZE) : 0};
}

void hf_bloom_writer_clear(HfBloomWriter *writer) {
    hf_index_builder_clear(&writer->chunks);
    hf_buffer_clear(&writer->last_key);
    hf_buffer_clear(&writer->bits);
    hf_buffer_clear(&writer->first_key);
    hf_buffer_clear(&writer->scratch);
    hf_buffer_clear(&writer->probes);
}

static uint64_t capacity_of(uint64_t byte_size) {
    return byte_size * 8 * 10 / BITS_PER_TEN_KEYS;
}

static bool enter_chunk(void *data, HfExtent extent, HfSlice key, G_GNUC_UNUSED GError **error) {
    hf_index_builder_add(&((HfBloomWriter *)data)->chunks, extent, key);
    return true;
}

static bool end_chunk(HfBloomWriter *writer, GError **error) {
    writer->filter.max_keys +=
        hf_bloom_fold(&writer->bits, writer->chunk_keys, capacity_of(writer->bits.size));
    writer->filter.byte_size += writer->bits.size;
    writer->chunk_keys = 0;
    return writer->filter.is_flat ||
           hf_block_writer_queue(writer->blocks, HF_BLOCK_BLOOM_CHUNK, &writer->bits,
                                 hf_buffer_slice(&writer->first_key), enter_chunk, writer, error);
}

bool hf_bloom_writer_add(HfBloomWriter *writer, const HfKey *cell_key, GError **error) {
    if (writer->filter.type == HF_BLOOM_NONE)
        return true;
    HfSlice key = hf_bloom_key(&writer->filter, cell_key->row, cell_key->qualifier, &writer->scratch);
    if (writer->filter.key_count && hf_slice_equal(key, hf_buffer_slice(&writer->last_key)))
        return true;
    HfBloomProbe probe = hf_bloom_probe(&writer->filter, key);
    hf_buffer_set(&writer->last_key, key);
    writer->filter.key_count++;
    if (!writer->chunk_size) {
        writer->chunk_keys++;
        hf_put(&writer->probes, hf_slice(&probe, sizeof probe));
        return true;
    }
    if (!writer->chunk_keys++) {
        hf_put_zeros(&writer->bits, writer->chunk_size);
        hf_buffer_set(&writer->first_key, key);
    }
    hf_bloom_add(&writer->filter, &writer->bits, probe);
    return writer->chunk_keys < capacity_of(writer->chunk_size) || end_chunk(writer, error);
}

bool hf_bloom_writer_finish(HfBloomWriter *writer, GError **error) {
    if (!writer->chunk_keys)
        return true;
    if (!writer->chunk_size) {
        hf_put_zeros(&writer->bits, writer->chunk_keys * BITS_PER_TEN_KEYS / 80 + MIN_CHUNK_SIZE);
        for (uint64_t i = 0; i < writer->chunk_keys; i++)
            hf_bloom_add(&writer->filter, &writer->bits, ((const HfBloomProbe *)writer->probes.data)[i]);
    }
    return end_chunk(writer, error);
}
