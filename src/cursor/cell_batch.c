#include "cursor/cell_batch.h"

/* The bytes of row, family, qualifier, value and tags follow it. */
typedef struct {
    int64_t timestamp, sequence_id;
    uint64_t block;
    uint32_t row_size, qualifier_size, value_size, tags_size;
    uint8_t family_size, type, has_sequence_id, row_spread;
} Header;

static uint8_t *copy(uint8_t *out, HfSlice bytes) {
    return bytes.size ? mempcpy(out, bytes.data, bytes.size) : out;
}

size_t hf_batch_size(const HfCell *cell) {
    const HfKey *key = &cell->key;
    return sizeof(Header) + key->row.size + key->family.size + key->qualifier.size + cell->value.size +
           cell->tags.size;
}

void hf_batch_add(HfBuffer *batch, const HfCell *cell) {
    const HfKey *key = &cell->key;
    Header header = {key->timestamp,
                     cell->sequence_id,
                     cell->block,
                     (uint32_t)key->row.size,
                     (uint32_t)key->qualifier.size,
                     (uint32_t)cell->value.size,
                     (uint32_t)cell->tags.size,
                     (uint8_t)key->family.size,
                     key->type,
                     cell->has_sequence_id,
                     (uint8_t)cell->row_spread};
    uint8_t *out = hf_buffer_extend(batch, hf_batch_size(cell));
    out = copy(out, hf_slice(&header, sizeof header));
    out = copy(out, key->row);
    out = copy(out, key->family);
    out = copy(out, key->qualifier);
    out = copy(out, cell->value);
    copy(out, cell->tags);
}

static HfSlice take(const HfBuffer *batch, size_t *position, size_t size) {
    HfSlice bytes = {batch->data + *position, size};
    *position += size;
    return bytes;
}

size_t hf_batch_read(const HfBuffer *batch, size_t position, HfCell *cell) {
    Header header;
    memcpy(&header, take(batch, &position, sizeof header).data, sizeof header);
    cell->key.row = take(batch, &position, header.row_size);
    cell->key.family = take(batch, &position, header.family_size);
    cell->key.qualifier = take(batch, &position, header.qualifier_size);
    cell->value = take(batch, &position, header.value_size);
    cell->tags = take(batch, &position, header.tags_size);
    cell->key.timestamp = header.timestamp;
    cell->key.type = header.type;
    cell->sequence_id = header.sequence_id;
    cell->has_sequence_id = header.has_sequence_id;
    cell->row_spread = (HfRowSpread)header.row_spread;
    cell->block = header.block;
    return position;
}
