/* A block as it lies on disk: header, body and checksums. Version 1 has only the body, with the magic inside
 * it. */
#pragma once

#include "codec/checksum.h"
#include "codec/cipher.h"
#include "codec/codec.h"

typedef enum {
    HF_BLOCK_DATA,
    HF_BLOCK_ENCODED_DATA,
    HF_BLOCK_LEAF_INDEX,
    HF_BLOCK_BLOOM_CHUNK,
    HF_BLOCK_META,
    HF_BLOCK_INTERMEDIATE_INDEX,
    HF_BLOCK_ROOT_INDEX,
    HF_BLOCK_FILE_INFO,
    HF_BLOCK_GENERAL_BLOOM_META,
    HF_BLOCK_DELETE_FAMILY_BLOOM_META,
    HF_BLOCK_FLAT_INDEX, /* version 1 */
    HF_BLOCK_UNKNOWN,
} HfBlockType;

enum {
    HF_MAGIC_SIZE = 8,
    HF_SHORT_HEADER_SIZE = 24, /* version 2.0, which has no checksums */
    HF_HEADER_SIZE = 33,
};

const char *hf_block_magic(HfBlockType type);
HfBlockType hf_block_type_of(HfSlice magic);

/* Its name in the tree, which is "data" for both kinds of data block. */
const char *hf_block_type_name(HfBlockType type);

static inline bool hf_block_is_data(HfBlockType type) {
    return type == HF_BLOCK_DATA || type == HF_BLOCK_ENCODED_DATA;
}

static inline bool hf_block_types_match(HfBlockType a, HfBlockType b) {
    return a == b || (hf_block_is_data(a) && hf_block_is_data(b));
}

/* The bytes that a block takes up in its file, as an index gives them. */
typedef struct {
    uint64_t offset;
    uint64_t size;       /* on disk, all told */
    uint32_t plain_size; /* version 1 only, where no header gives it */
} HfExtent;

/* What all blocks of one file have in common. */
typedef struct {
    size_t header_size; /* 0 in version 1 */
    const HfCodec *codec;
    HfSlice dictionary;
    HfAesKey key;
    HfChecksumType checksum_type;
} HfBlockFormat;

typedef struct {
    HfBlockType type;
    uint64_t size;      /* on disk, all told */
    uint32_t data_size; /* the same without the checksums */
    uint32_t plain_size;
    int64_t previous_offset; /* of the last block of this type; not to be relied on */
    HfChecksumType checksum_type;
    uint32_t bytes_per_checksum;
} HfBlockHeader;

/* Fills in `header` as far as it can, and then fails unless its fields agree and are within the limits. */
bool hf_block_header_parse(size_t header_size, HfSlice bytes, HfBlockHeader *header, GError **error);

/* `raw` is the whole block. */
bool hf_block_check_sums(const HfBlockHeader *header, HfSlice raw, GError **error);

/* Whether the body on disk is the content itself. */
static inline bool hf_block_format_is_plain(const HfBlockFormat *format) {
    return format->codec == &hf_codec_none && !format->key.size;
}

static inline HfSlice hf_block_body(size_t header_size, const HfBlockHeader *header, HfSlice raw) {
    return hf_slice_skip(hf_slice_head(raw, header->data_size), header_size);
}

/* Decrypts and decompresses a body into exactly `size` bytes at `out`. */
bool hf_block_unpack(const HfBlockFormat *format, HfSlice body, uint8_t *out, size_t size, GError **error);

/* Replaces the content of `out` with a block that lacks only what depends on its offset in the file... */
bool hf_block_pack(const HfBlockFormat *format, HfBlockType type, HfSlice content, HfBuffer *out,
                   GError **error);

/* ...and this adds that: the previous block's offset, and the checksums, which cover it. */
void hf_block_seal(const HfBlockFormat *format, int64_t previous_offset, HfBuffer *block);
