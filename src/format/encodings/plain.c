/* Cells one after another, each whole; and ROW_INDEX_V1, which adds a table of where each row starts. */
#include "format/encodings/encoding.h"

enum { ID_SIZE = 2, WORD_SIZE = 4 };

static bool next_cell(HfDecoder *decoder) {
    HfReader own = decoder->in, *in = &own; /* which can stay in registers */
    if (!in->rest.size)
        return false;
    uint32_t key_size = hf_read_u32(in), value_size = hf_read_u32(in);
    decoder->flat_key = hf_read_bytes(in, key_size);
    decoder->cell.value = hf_read_bytes(in, value_size);
    if (decoder->layout.has_tags)
        decoder->cell.tags = hf_read_bytes(in, hf_read_u16(in));
    if (decoder->layout.has_sequence_ids)
        decoder->cell.sequence_id = hf_read_vlong(in);
    decoder->in = own;
    __builtin_prefetch(own.rest.data); /* a merge comes back only after the other files' cells */
    return true;
}

static bool cells_fill_block(const HfDecoder *decoder) {
    HfDecoder trial = {.layout = decoder->layout, .in = decoder->in};
    while (next_cell(&trial))
        if (!trial.flat_key.size)
            return false;
    return !trial.in.failed;
}

/* Hudi's writer has put a sequence id after each cell without saying so in the file info. */
static void start_plain(HfDecoder *decoder) {
    if (decoder->layout.keys == HF_KEYS_HUDI && !decoder->layout.has_sequence_ids &&
        !cells_fill_block(decoder))
        decoder->layout.has_sequence_ids = true;
}

static void put_cell(HfEncoder *encoder, const HfCell *cell) {
    HfBuffer *out = &encoder->content;
    hf_put_u32(out, (uint32_t)encoder->key.size);
    hf_put_u32(out, (uint32_t)cell->value.size);
    hf_put(out, hf_buffer_slice(&encoder->key));
    hf_put(out, cell->value);
    if (encoder->layout.has_tags) {
        hf_put_u16(out, (uint16_t)cell->tags.size);
        hf_put(out, cell->tags);
    }
    if (encoder->layout.has_sequence_ids)
        hf_put_vlong(out, cell->sequence_id);
}

const HfEncoding hf_encoding_none = {
    .name = "none", .id = 0, .start = start_plain, .next = next_cell, .put = put_cell};

/* The content is the cells, a count of rows, the position of each, and the size of the cells. */
static bool split_row_index(HfSlice content, HfSlice *cells, HfSlice *positions) {
    HfReader end = hf_reader(hf_slice_tail(content, WORD_SIZE)), in = hf_reader(content);
    *cells = hf_read_bytes(&in, hf_read_u32(&end));
    *positions = hf_read_bytes(&in, (uint64_t)hf_read_u32(&in) * WORD_SIZE);
    hf_read_u32(&in);
    return hf_reader_done(&in);
}

static void start_indexed(HfDecoder *decoder) {
    HfSlice positions;
    if (!split_row_index(decoder->content, &decoder->in.rest, &positions))
        hf_reader_fail(&decoder->in);
}

static HfReader row_start(HfSlice cells, HfSlice positions, size_t number) {
    HfReader position = hf_reader_at(positions, number * WORD_SIZE);
    return hf_reader_at(cells, hf_read_u32(&position));
}

static HfSlice read_row(HfReader in) {
    hf_read_u64(&in);
    return hf_read_bytes(&in, hf_read_u16(&in));
}

static void skip_to_row(HfDecoder *decoder, HfOrder order, HfSlice row) {
    HfSlice cells, positions;
    split_row_index(decoder->content, &cells, &positions);
    size_t low = 0, high = positions.size / WORD_SIZE;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (hf_row_compare(order, read_row(row_start(cells, positions, middle)), row) <= 0)
            low = middle;
        else
            high = middle;
    }
    decoder->in = row_start(cells, positions, low);
}

static void put_indexed(HfEncoder *encoder, const HfCell *cell) {
    HfSlice row = hf_slice_head(hf_buffer_slice(&encoder->key), sizeof(uint16_t) + cell->key.row.size);
    if (!hf_slice_has_prefix(hf_buffer_slice(&encoder->previous_key), row))
        hf_put_u32(&encoder->state, (uint32_t)(encoder->content.size - ID_SIZE));
    put_cell(encoder, cell);
}

static void finish_indexed(HfEncoder *encoder) {
    size_t cells_size = encoder->content.size - ID_SIZE;
    hf_put_u32(&encoder->content, (uint32_t)(encoder->state.size / WORD_SIZE));
    hf_put(&encoder->content, hf_buffer_slice(&encoder->state));
    hf_put_u32(&encoder->content, (uint32_t)cells_size);
}

const HfEncoding hf_encoding_row_index = {
    .name = "row_index_v1",
    .id = 7,
    .start = start_indexed,
    .next = next_cell,
    .skip_to_row = skip_to_row,
    .put = put_indexed,
    .finish = finish_indexed,
};
