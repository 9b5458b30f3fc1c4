/* The layouts of cells within a data block. An encoding only runs forward; file/block_cursor.h builds the
 * rest on that. */
#pragma once

#include "base/error.h"
#include "format/order.h"

typedef struct HfEncoding HfEncoding;

/* What every cell of a file carries. */
typedef struct {
    HfKeyFormat keys;
    bool has_tags, has_tag_dictionary, has_sequence_ids;
} HfCellLayout;

/* Start one as {0}. It can be used for one block after another. */
typedef struct {
    HfCell cell;      /* its value points into the block; its key and tags last only until the next step */
    HfSlice flat_key; /* the key as hf_key_parse() takes it */

    /* The rest is for the encodings. */
    const HfEncoding *encoding;
    HfCellLayout layout;
    HfSlice content;
    HfReader in;
    bool has_huge_key; /* which is why `in` failed */
    HfSlice family;    /* with its length byte, for encodings that store it once */
    HfBuffer key, tags, state;
} HfDecoder;

/* Start one as {0}, with an encoding and a layout. */
typedef struct {
    const HfEncoding *encoding;
    HfCellLayout layout;
    HfBuffer content;
    size_t plain_size; /* of the cells so far, were they not encoded */

    /* The rest is for the encodings. */
    HfBuffer key, previous_key, state;
    size_t previous_value_start, previous_value_size;
} HfEncoder;

struct HfEncoding {
    const char *name; /* HBase's, in lower case */
    uint16_t id;

    /* These report malformed input through decoder->in.failed. */
    void (*start)(HfDecoder *decoder);
    bool (*next)(HfDecoder *decoder); /* false at the end; sets flat_key and all of the cell but its key */
    void (*skip_to_row)(HfDecoder *decoder, HfOrder order, HfSlice row); /* optional; may stop short */

    /* NULL if we only read it. `put` finds the flat key in encoder->key, and an empty previous_key for the
     * first. */
    void (*put)(HfEncoder *encoder, const HfCell *cell);
    void (*finish)(HfEncoder *encoder); /* optional */
};

extern const HfEncoding hf_encoding_none, hf_encoding_prefix, hf_encoding_diff, hf_encoding_fast_diff,
    hf_encoding_prefix_tree, hf_encoding_row_index;

/* In any letter case. NULL if unknown. */
const HfEncoding *hf_encoding_by_name(HfSlice name);

/* Whether the cells of a block that begins so can be decoded with none of the bytes after them. */
bool hf_encoding_runs_forward(HfCellLayout layout, bool is_encoded, HfSlice start);

/* Stands before the first cell of a data block. The block itself names its encoding: the file info may be
 * wrong. */
bool hf_decoder_start(HfDecoder *decoder, HfCellLayout layout, bool is_encoded, HfSlice content,
                      GError **error);

/* Steps to the next cell. False at the end, and also where hf_decoder_check() would then fail. */
static inline __attribute__((always_inline)) bool hf_decoder_next(HfDecoder *decoder) {
    if (!decoder->encoding->next(decoder) || decoder->in.failed)
        return false;
    HfCell *cell = &decoder->cell;
    return (hf_key_parse(decoder->layout.keys, decoder->flat_key, &cell->key) &&
            (!cell->tags.size || hf_tags_are_valid(cell->tags))) ||
           hf_reader_fail(&decoder->in);
}

bool hf_decoder_check(const HfDecoder *decoder, GError **error);

void hf_decoder_clear(HfDecoder *decoder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfDecoder, hf_decoder_clear)

void hf_encoder_add(HfEncoder *encoder, const HfCell *cell);

/* Completes encoder->content. Once the caller has emptied that, the encoder is ready for another block. */
void hf_encoder_finish(HfEncoder *encoder);

void hf_encoder_clear(HfEncoder *encoder);
