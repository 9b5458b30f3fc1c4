/* Cells and their keys. */
#pragma once

#include "base/buffer.h"
#include "base/reader.h"

/* Within one timestamp, higher numbers sort first. No stored cell is a Minimum or Maximum: they make bounds.
 */
typedef enum {
    HF_MINIMUM = 0,
    HF_PUT = 4,
    HF_DELETE = 8,
    HF_DELETE_FAMILY_VERSION = 10,
    HF_DELETE_COLUMN = 12,
    HF_DELETE_FAMILY = 14,
    HF_MAXIMUM = 255,
} HfCellType;

enum {
    HF_MAX_ROW_SIZE = INT16_MAX,
    HF_MAX_FAMILY_SIZE = INT8_MAX,
    HF_KEY_SUFFIX_SIZE = 9, /* timestamp and type */
    HF_KEY_OVERHEAD = 12,   /* those, and the lengths of row and family */
};

typedef struct {
    HfSlice row, family, qualifier;
    int64_t timestamp;
    uint8_t type;
} HfKey;

/* What a file's index shows of a cell's row. */
typedef enum {
    HF_ROW_MAY_GO_ON,     /* the next block begins with the same row, or there is none */
    HF_ROW_ENDS_IN_BLOCK, /* having begun in an earlier one */
    HF_ROW_LIES_IN_BLOCK,
} HfRowSpread;

typedef struct {
    HfKey key;
    HfSlice value;
    HfSlice tags; /* as stored; hf_tag_read() takes them apart */
    int64_t sequence_id;
    bool has_sequence_id;
    HfRowSpread row_spread; /* set only for the empty qualifier, where query/column_exit.h needs it */
    uint64_t block;         /* the offset of the block that holds it */
} HfCell;

/* Takes cells one at a time. `cell` is valid only during the call. */
typedef bool HfCellSink(void *data, const HfCell *cell, GError **error);

/* How a file lays out its keys. */
typedef enum {
    HF_KEYS_CELL,
    HF_KEYS_HUDI, /* the same, but a key may end after its row */
    HF_KEYS_RAW,  /* any bytes, which we present as a row */
} HfKeyFormat;

bool hf_key_parse_unusual(HfKeyFormat format, HfSlice flat, HfKey *key);

/* The parts of `key` point into `flat`. False if that is malformed. It runs for every cell, and so checks the
 * sizes by itself and not through a reader. */
static inline __attribute__((always_inline)) bool hf_key_parse(HfKeyFormat format, HfSlice flat, HfKey *key) {
    size_t row = flat.size >= HF_KEY_OVERHEAD ? (size_t)(flat.data[0] << 8 | flat.data[1]) : 0;
    if (G_UNLIKELY(format == HF_KEYS_RAW || row + HF_KEY_OVERHEAD > flat.size ||
                   row + HF_KEY_OVERHEAD + flat.data[2 + row] > flat.size))
        return hf_key_parse_unusual(format, flat, key);
    const uint8_t *family = flat.data + 3 + row, *qualifier = family + family[-1],
                  *suffix = flat.data + flat.size - HF_KEY_SUFFIX_SIZE;
    *key = (HfKey){{flat.data + 2, row},
                   {family, family[-1]},
                   {qualifier, (size_t)(suffix - qualifier)},
                   (int64_t)hf_load_64(suffix),
                   suffix[HF_KEY_SUFFIX_SIZE - 1]};
    return true;
}

/* The inverse of hf_key_parse(). */
void hf_put_flat_key(HfBuffer *out, HfKeyFormat format, const HfKey *key);

static inline size_t hf_key_size(const HfKey *key) {
    return key->row.size + key->family.size + key->qualifier.size + HF_KEY_OVERHEAD;
}

/* A key that owns its bytes. Start one as {0}. */
typedef struct {
    HfKey key;
    HfBuffer bytes;
} HfKeyCopy;

/* `key` must not point into `copy`. */
const HfKey *hf_key_copy(HfKeyCopy *copy, const HfKey *key);
void hf_key_copy_clear(HfKeyCopy *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfKeyCopy, hf_key_copy_clear)

/* Bounds: keys that sort just before, or just after, every cell of a row or column. */

static inline HfKey hf_key_before_column(HfSlice row, HfSlice family, HfSlice qualifier) {
    return (HfKey){row, family, qualifier, INT64_MAX, HF_MAXIMUM};
}

static inline HfKey hf_key_before_row(HfSlice row) {
    return hf_key_before_column(row, HF_EMPTY, HF_EMPTY);
}

static inline HfKey hf_key_after_column(const HfKey *key) {
    /* A Minimum with no column at all would stand after the whole row. */
    return (HfKey){key->row, key->family, key->qualifier, INT64_MIN, HF_MINIMUM + 1};
}

static inline HfKey hf_key_after_row(HfSlice row) {
    return (HfKey){.row = row, .timestamp = INT64_MIN, .type = HF_MINIMUM};
}

static inline bool hf_key_same_family(const HfKey *a, const HfKey *b) {
    return hf_slice_equal(a->row, b->row) && hf_slice_equal(a->family, b->family);
}

static inline bool hf_key_same_column(const HfKey *a, const HfKey *b) {
    return hf_slice_equal(a->qualifier, b->qualifier) && hf_key_same_family(a, b);
}

static inline bool hf_type_is_family_marker(uint8_t type) {
    return type == HF_DELETE_FAMILY || type == HF_DELETE_FAMILY_VERSION;
}

static inline bool hf_type_is_marker(uint8_t type) {
    return type == HF_DELETE || type == HF_DELETE_COLUMN || hf_type_is_family_marker(type);
}

/* Appends HBase's name for a type, or the number if it has none. */
void hf_put_type(HfBuffer *out, uint8_t type);

/* The inverse, in any letter case. */
bool hf_type_parse(HfSlice name, uint8_t *type);

/* Appends FAMILY:QUALIFIER, unescaped; `value` for a cell that has neither. */
void hf_put_column(HfBuffer *out, const HfKey *key);

/* The inverse: sets the family and qualifier of `key`. False if `column` is neither form. */
bool hf_column_parse(HfSlice column, HfKey *key);

enum {
    HF_TAG_VISIBILITY = 2,
    HF_TAG_VISIBILITY_FORMAT = 4,
    HF_TAG_MOB_REFERENCE = 5,
    HF_TAG_MOB_TABLE = 6,
    HF_TAG_TTL = 8,
};

typedef struct {
    uint8_t type;
    HfSlice value;
} HfTag;

/* False at the end, or with in->failed at a malformed tag. */
bool hf_tag_read(HfReader *in, HfTag *tag);
bool hf_tags_are_valid(HfSlice tags);
bool hf_tags_find(HfSlice tags, uint8_t type, HfSlice *value);
void hf_put_tag(HfBuffer *out, HfTag tag);
