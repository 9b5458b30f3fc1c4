#include "wal/cell_codec.h"

#include "base/limits.h"

enum { NAME_IN_FULL = 0xFF, TAGS_LENGTH_SIZE = 2, LENGTHS_SIZE = 8 };

#define PHOENIX_INDEX_UPDATE "\xFF\xFF\xFF\xFF"

typedef struct {
    uint64_t key, value, tags;
} Lengths;

void hf_cell_codec_start(HfCellCodec *codec, bool is_of_one_region) {
    HfDictionary *dictionaries = codec->dictionaries;
    for (HfNameKind kind = 0; kind < HF_NAME_KINDS; kind++)
        dictionaries[kind].capacity = INT16_MAX;
    if (codec->format.is_sequence_file)
        return;
    dictionaries[HF_FAMILY_NAMES].capacity = dictionaries[HF_QUALIFIER_NAMES].capacity = INT8_MAX;
    if (is_of_one_region)
        dictionaries[HF_REGION_NAMES].capacity = dictionaries[HF_TABLE_NAMES].capacity = 1;
}

void hf_cell_codec_clear(HfCellCodec *codec) {
    for (HfNameKind kind = 0; kind < HF_NAME_KINDS; kind++)
        hf_dictionary_clear(&codec->dictionaries[kind]);
    hf_buffer_clear(&codec->format.writer);
    hf_buffer_clear(&codec->value);
    hf_buffer_clear(&codec->tags);
    hf_secret_clear(&codec->plain);
    explicit_bzero(&codec->key, sizeof codec->key);
}

static uint64_t read_length(const HfCellCodec *codec, HfFeed *feed) {
    if (!codec->format.is_sequence_file)
        return hf_feed_varint(feed);
    uint64_t length = (uint64_t)hf_feed_vlong(feed);
    if (length > INT32_MAX)
        hf_feed_reject(feed, "a length is malformed");
    return MIN(length, INT32_MAX);
}

HfSlice hf_cell_codec_name(HfCellCodec *codec, HfFeed *feed, HfNameKind kind) {
    HfDictionary *dictionary = &codec->dictionaries[kind];
    uint64_t first = hf_feed_uint(feed, 1);
    if (first == NAME_IN_FULL) {
        HfSlice name = hf_feed_bytes(feed, read_length(codec, feed));
        if (dictionary->size + name.size <= HF_MAX_LOG_DICTIONARY_SIZE)
            return hf_dictionary_add(dictionary, name);
        hf_feed_reject(feed, "the names are over the log dictionary limit of %d bytes",
                       HF_MAX_LOG_DICTIONARY_SIZE);
        return HF_EMPTY;
    }
    uint64_t slot = first << 8 | hf_feed_uint(feed, 1);
    HfSlice name = hf_dictionary_get(dictionary, slot);
    if (!name.size)
        hf_feed_reject(feed, "a name refers to slot %" PRIu64 " of a dictionary, which is not taken", slot);
    return name;
}

/* The lengths overlap, which is the only check that a log has. It comes before the bytes are asked for, so
 * that a damaged length does not pass for a cut. */
static void read_plain_cell(HfFeed *feed, HfCell *cell) {
    uint64_t size = hf_feed_uint(feed, 4), key_size = hf_feed_uint(feed, 4),
             value_size = hf_feed_uint(feed, 4), rest = size - LENGTHS_SIZE - key_size - value_size;
    if (rest > TAGS_LENGTH_SIZE + UINT16_MAX)
        hf_feed_reject(feed, "a cell of %" PRIu64 " bytes has a key of %" PRIu64 " and a value of %" PRIu64,
                       size, key_size, value_size);
    HfReader in = hf_reader(hf_feed_bytes(feed, size - LENGTHS_SIZE));
    bool has_key = hf_key_parse(HF_KEYS_CELL, hf_read_bytes(&in, key_size), &cell->key);
    cell->value = hf_read_bytes(&in, value_size);
    cell->tags = rest ? hf_read_bytes(&in, hf_read_u16(&in)) : HF_EMPTY;
    if (!has_key || !hf_reader_done(&in))
        hf_feed_reject(feed, "a cell's lengths do not add up");
}

static Lengths read_lengths(const HfCellCodec *codec, HfFeed *feed) {
    Lengths lengths = {.key = read_length(codec, feed)};
    lengths.value = read_length(codec, feed);
    lengths.tags = codec->format.is_sequence_file ? 0 : read_length(codec, feed);
    if (lengths.value > HF_MAX_LOG_ENTRY_SIZE || lengths.tags > UINT16_MAX)
        hf_feed_reject(feed, "a cell is over the log entry limit of %d bytes, or its tags over %d",
                       HF_MAX_LOG_ENTRY_SIZE, UINT16_MAX);
    return lengths;
}

static void finish_key(HfFeed *feed, HfKey *key, uint64_t size) {
    if (hf_key_size(key) != size)
        hf_feed_reject(feed, "a cell's key has %zu bytes, expected %" PRIu64, hf_key_size(key), size);
    key->timestamp = (int64_t)hf_feed_uint(feed, 8);
    key->type = (uint8_t)hf_feed_uint(feed, 1);
}

static HfSlice unpack_value(HfCellCodec *codec, HfFeed *feed, size_t size) {
    const HfCodec *packing = codec->format.value_codec;
    HfSlice packed = hf_feed_bytes(feed, hf_feed_varint(feed));
    codec->value.size = 0;
    if (hf_feed_is_sound(feed) &&
        !hf_codec_unpack(packing, packed, HF_EMPTY, hf_buffer_extend(&codec->value, size), size, NULL))
        hf_feed_reject(feed, "a value does not decompress, as %s, to the %zu bytes expected", packing->name,
                       size);
    return hf_buffer_slice(&codec->value);
}

static HfSlice read_named_tags(HfCellCodec *codec, HfFeed *feed, size_t size) {
    HfBuffer *tags = &codec->tags;
    for (tags->size = 0; tags->size < size && hf_feed_is_sound(feed);) {
        HfSlice tag = hf_cell_codec_name(codec, feed, HF_TAG_NAMES);
        hf_put_u16(tags, (uint16_t)tag.size);
        hf_put(tags, tag);
    }
    if (tags->size != size)
        hf_feed_reject(feed, "a cell's tags have %zu bytes, expected %zu", tags->size, size);
    return hf_buffer_slice(tags);
}

static void read_compressed_cell(HfCellCodec *codec, HfFeed *feed, HfCell *cell) {
    Lengths lengths = read_lengths(codec, feed);
    cell->key.row = hf_cell_codec_name(codec, feed, HF_ROW_NAMES);
    cell->key.family = hf_cell_codec_name(codec, feed, HF_FAMILY_NAMES);
    cell->key.qualifier = hf_cell_codec_name(codec, feed, HF_QUALIFIER_NAMES);
    finish_key(feed, &cell->key, lengths.key);
    if (codec->format.value_codec)
        cell->value = unpack_value(codec, feed, lengths.value);
    else if (lengths.tags) /* which can move the window */
        cell->value = hf_buffer_set(&codec->value, hf_feed_bytes(feed, lengths.value));
    else
        cell->value = hf_feed_bytes(feed, lengths.value);
    cell->tags = codec->format.has_tag_dictionary ? read_named_tags(codec, feed, lengths.tags)
                                                  : hf_feed_bytes(feed, lengths.tags);
}

/* HBase 0.98 repeats the length of the tags before them, and later releases do not. */
static bool parse_decrypted_cell(const HfCellCodec *codec, HfCell *cell) {
    g_auto(HfFeed) plain = hf_feed_of(hf_buffer_slice(&codec->plain));
    Lengths lengths = read_lengths(codec, &plain);
    cell->key.row = hf_feed_bytes(&plain, hf_feed_varint(&plain));
    cell->key.family = hf_feed_bytes(&plain, hf_feed_varint(&plain));
    cell->key.qualifier = hf_feed_bytes(&plain, hf_feed_varint(&plain));
    finish_key(&plain, &cell->key, lengths.key);
    cell->value = hf_feed_bytes(&plain, lengths.value);
    if (hf_feed_left(&plain) == lengths.tags + TAGS_LENGTH_SIZE)
        hf_feed_bytes(&plain, TAGS_LENGTH_SIZE);
    cell->tags = hf_feed_bytes(&plain, lengths.tags);
    return hf_feed_is_sound(&plain) && !hf_feed_left(&plain);
}

/* Without the key, it only steps over the cell. */
static void read_encrypted_cell(HfCellCodec *codec, HfFeed *feed, HfCell *cell) {
    uint8_t iv[HF_IV_SIZE] = {0};
    if (hf_feed_varint(feed) != sizeof iv)
        hf_feed_reject(feed, "an encrypted cell does not begin with an initialisation vector");
    HfReader in = hf_reader(hf_feed_bytes(feed, sizeof iv));
    hf_read_into(&in, iv, sizeof iv);
    HfSlice sealed = hf_feed_bytes(feed, hf_feed_varint(feed));
    if (!hf_feed_is_sound(feed) || !codec->key.size)
        return;
    GError *fault = NULL;
    codec->plain.size = 0;
    if (!hf_aes_apply(&codec->key, hf_slice(iv, sizeof iv), sealed,
                      hf_buffer_extend(&codec->plain, sealed.size), &fault))
        hf_feed_fail(feed, fault);
    else if (!parse_decrypted_cell(codec, cell))
        hf_feed_reject(feed, "a cell is malformed once it is decrypted");
}

/* Phoenix's codec has a second kind of cell: an index table's name, and a mutation for it. With dictionaries,
 * a byte before each cell tells its kind. */
static bool skip_index_update(const HfCellCodec *codec, HfFeed *feed) {
    if (codec->format.has_dictionaries && !hf_feed_uint(feed, 1))
        return false;
    if (!hf_slice_is(hf_feed_peek(feed, strlen(PHOENIX_INDEX_UPDATE)), PHOENIX_INDEX_UPDATE))
        return false;
    hf_feed_bytes(feed, strlen(PHOENIX_INDEX_UPDATE));
    hf_feed_vbytes(feed);
    hf_feed_vbytes(feed);
    return true;
}

static void check_cell(HfFeed *feed, const HfCell *cell, const HfWalEntry *entry) {
    const HfKey *key = &cell->key;
    if (key->type != HF_PUT && !hf_type_is_marker(key->type))
        hf_feed_reject(feed, "a cell has the type %u, which is no Put or Delete", key->type);
    else if (key->row.size > HF_MAX_ROW_SIZE || key->family.size > HF_MAX_FAMILY_SIZE ||
             hf_key_size(key) > HF_MAX_KEY_SIZE)
        hf_feed_reject(feed, "a cell's row, family or key is longer than its limit");
    else if (cell->tags.size && !hf_tags_are_valid(cell->tags))
        hf_feed_reject(feed, "a cell's tags are malformed");
    else if (entry->cells.size + hf_batch_size(cell) > HF_MAX_LOG_ENTRY_SIZE)
        hf_feed_reject(feed, "the cells are over the log entry limit of %d bytes", HF_MAX_LOG_ENTRY_SIZE);
}

static void read_cell(HfCellCodec *codec, HfFeed *feed, HfWalEntry *entry) {
    HfCell cell = {.sequence_id = entry->sequence_id, .has_sequence_id = true};
    if (codec->format.is_encrypted)
        read_encrypted_cell(codec, feed, &cell);
    else if (codec->format.has_dictionaries)
        read_compressed_cell(codec, feed, &cell);
    else
        read_plain_cell(feed, &cell);
    if (codec->format.is_encrypted && !codec->key.size) {
        entry->locked_cells++;
        return;
    }
    check_cell(feed, &cell, entry);
    if (hf_feed_is_sound(feed))
        hf_batch_add(&entry->cells, &cell);
}

void hf_cell_codec_read(HfCellCodec *codec, HfFeed *feed, uint64_t count, HfWalEntry *entry) {
    for (; count && hf_feed_is_sound(feed); count--) {
        if (codec->format.is_phoenix && skip_index_update(codec, feed))
            entry->index_updates++;
        else
            read_cell(codec, feed, entry);
    }
}
