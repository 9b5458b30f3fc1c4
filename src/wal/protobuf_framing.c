/* A log since HBase 0.96: a header, then entries of a key and its cells, and a trailer if it was closed. */
#include "format/protobuf.h"
#include "wal/framing.h"
#include "wal/wal.pb-c.h"

/* An empty message, its length and the magic. */
#define TRAILER "\0\0\0\0LAWP"

enum { REGION_TAG = 0x0A, TABLE_TAG = 0x12, SEQUENCE_ID_TAG = 0x18, WRITE_TIME_TAG = 0x20 };

static void *read_message(HfFeed *feed, const ProtobufCMessageDescriptor *type, const char *what) {
    HfSlice bytes = hf_feed_bytes(feed, hf_feed_varint(feed));
    void *message = hf_feed_is_sound(feed) ? hf_message_parse(type, bytes) : NULL;
    if (!message)
        hf_feed_reject(feed, "%s is malformed", what);
    return message;
}

static void choose_value_codec(HfWalParser *parser, uint32_t id) {
    const HfCodec *codec = parser->codec.format.value_codec = hf_codec_by_id(id);
    GError *fault = NULL;
    if (!codec)
        hf_feed_reject(&parser->feed, "the header names codec %" PRIu32 ", which is unknown", id);
    else if (!hf_codec_check(codec, &fault))
        hf_feed_fail(&parser->feed, fault);
}

/* Encryption turns compression off, whatever the flags say. */
static void read_header(HfWalParser *parser) {
    hf_automessage Hf__Pb__LogHeader *header =
        read_message(&parser->feed, &hf__pb__log_header__descriptor, "the header");
    if (!header)
        return;
    HfWalFormat *format = &parser->codec.format;
    HfSlice cell_codec = hf_slice_of_field(header->cell_codec);
    hf_put(&format->writer, hf_slice_of_field(header->writer));
    hf_put(&parser->wrapped_key, hf_slice_of_field(header->encryption_key));
    format->is_phoenix = hf_slice_search(cell_codec, hf_slice_of(".IndexedWALEditCodec")) < cell_codec.size;
    format->is_encrypted = header->has_encryption_key;
    format->has_dictionaries = header->has_dictionaries && !format->is_encrypted;
    format->has_tag_dictionary = header->has_tag_dictionary && format->has_dictionaries;
    if (header->packs_values && format->has_dictionaries)
        choose_value_codec(parser, header->value_codec);
}

static HfSlice expand(HfWalParser *parser, ProtobufCBinaryData field, HfNameKind kind) {
    if (!parser->codec.format.has_dictionaries)
        return hf_slice_of_field(field);
    g_auto(HfFeed) feed = hf_feed_of(hf_slice_of_field(field));
    HfSlice name = hf_cell_codec_name(&parser->codec, &feed, kind);
    if (!hf_feed_is_sound(&feed) || hf_feed_left(&feed))
        hf_feed_reject(&parser->feed, "a name in an entry's key is malformed, or not in its dictionary");
    return name;
}

/* Scopes and attributes are of no use to us, but they change the dictionaries. */
static bool read_entry(HfWalParser *parser, HfWalEntry *entry) {
    hf_automessage Hf__Pb__LogKey *key =
        read_message(&parser->feed, &hf__pb__log_key__descriptor, "an entry's key");
    if (!key)
        return false;
    hf_buffer_set(&entry->region, expand(parser, key->region, HF_REGION_NAMES));
    hf_buffer_set(&entry->table, expand(parser, key->table, HF_TABLE_NAMES));
    for (size_t i = 0; i < key->n_scopes; i++)
        expand(parser, key->scopes[i]->family, HF_FAMILY_NAMES);
    for (size_t i = 0; i < key->n_attributes; i++)
        expand(parser, key->attributes[i]->value, HF_TABLE_NAMES);
    entry->sequence_id = key->sequence_id;
    entry->write_time = key->write_time;
    hf_cell_codec_read(&parser->codec, &parser->feed, key->cell_count, entry);
    return true;
}

/* The first four fields of a key, with a write time between the years 2001 and 2286. */
static bool begins_like_key(HfSlice bytes) {
    HfReader in = hf_reader(hf_slice_head(bytes, HF_ENTRY_SIGN_SIZE));
    if (hf_read_u8(&in) != REGION_TAG || !hf_read_delimited(&in).size || hf_read_u8(&in) != TABLE_TAG ||
        !hf_read_delimited(&in).size || hf_read_u8(&in) != SEQUENCE_ID_TAG || !hf_read_varint(&in) ||
        hf_read_u8(&in) != WRITE_TIME_TAG)
        return false;
    uint64_t write_time = hf_read_varint(&in);
    return !in.failed && write_time >= UINT64_C(1000000000000) && write_time < UINT64_C(10000000000000);
}

static bool has_entry_sign(G_GNUC_UNUSED const HfWalParser *parser, HfSlice bytes) {
    for (; (bytes = hf_slice_skip(bytes, hf_slice_find(bytes, REGION_TAG))).size;
         bytes = hf_slice_skip(bytes, 1))
        if (begins_like_key(bytes))
            return true;
    return false;
}

const HfWalFraming hf_protobuf_framing = {"PWAL",      TRAILER,    sizeof TRAILER - 1,
                                          read_header, read_entry, has_entry_sign};
