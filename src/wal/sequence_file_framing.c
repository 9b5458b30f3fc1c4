/* A log from before HBase 0.96: a Hadoop SequenceFile, whose records are entries. Nothing marks it as closed.
 */
#include "wal/framing.h"

/* Version 6, and then the class of the keys after its length. */
#define START                                                                                                \
    "SEQ\x06\x30"                                                                                            \
    "org.apache.hadoop.hbase.regionserver.wal.HLogKey"

enum { UNVERSIONED_KEY = 0, COMPRESSIBLE_KEY = -2, CLUSTER_ID_SIZE = 16 };

/* In place of a record's length, it begins a sync mark; in place of a count of cells, it promises scopes. */
static const uint64_t ESCAPE = UINT32_MAX;

static void read_header(HfWalParser *parser) {
    HfFeed *feed = &parser->feed;
    HfWalFormat *format = &parser->codec.format;
    format->is_sequence_file = true;
    hf_feed_vbytes(feed); /* the class of the values */
    if (hf_feed_uint(feed, 2))
        hf_feed_reject(feed,
                       "the header says that Hadoop compressed the records, which HBase never asks for");
    for (uint64_t count = hf_feed_uint(feed, 4); count && hf_feed_is_sound(feed); count--) {
        bool is_compression = hf_slice_is(hf_feed_vbytes(feed), "compression.type");
        format->has_dictionaries |= hf_slice_is(hf_feed_vbytes(feed), "dictionary") && is_compression;
    }
    HfReader in = hf_reader(hf_feed_bytes(feed, HF_SYNC_MARK_SIZE));
    hf_read_into(&in, parser->sync_mark, HF_SYNC_MARK_SIZE);
}

static HfSlice sync_mark(const HfWalParser *parser) {
    return hf_slice(parser->sync_mark, HF_SYNC_MARK_SIZE);
}

/* A key of HBase 0.90 begins with the length of the region's name, where later ones have a negative version.
 */
static void read_key(HfWalParser *parser, HfWalEntry *entry) {
    HfFeed *feed = &parser->feed;
    HfReader first = hf_reader(hf_feed_peek(feed, 1));
    int64_t version = (int8_t)hf_read_u8(&first) < 0 ? hf_feed_vlong(feed) : UNVERSIONED_KEY;
    bool is_named = version <= COMPRESSIBLE_KEY && parser->codec.format.has_dictionaries;
    hf_buffer_set(&entry->region, is_named ? hf_cell_codec_name(&parser->codec, feed, HF_REGION_NAMES)
                                           : hf_feed_vbytes(feed));
    hf_buffer_set(&entry->table,
                  is_named ? hf_cell_codec_name(&parser->codec, feed, HF_TABLE_NAMES) : hf_feed_vbytes(feed));
    entry->sequence_id = (int64_t)hf_feed_uint(feed, 8);
    entry->write_time = (int64_t)hf_feed_uint(feed, 8);
    if (hf_feed_uint(feed, 1) && version != UNVERSIONED_KEY)
        hf_feed_bytes(feed, CLUSTER_ID_SIZE);
}

static void read_cells(HfWalParser *parser, HfWalEntry *entry) {
    HfFeed *feed = &parser->feed;
    uint64_t count = hf_feed_uint(feed, 4);
    bool has_scopes = count == ESCAPE;
    hf_cell_codec_read(&parser->codec, feed, has_scopes ? hf_feed_uint(feed, 4) : count, entry);
    for (count = has_scopes ? hf_feed_uint(feed, 4) : 0; count && hf_feed_is_sound(feed); count--) {
        hf_feed_vbytes(feed);
        hf_feed_uint(feed, 4);
    }
}

static bool read_entry(HfWalParser *parser, HfWalEntry *entry) {
    HfFeed *feed = &parser->feed;
    uint64_t size = hf_feed_uint(feed, 4);
    if (size == ESCAPE) {
        if (!hf_slice_equal(hf_feed_bytes(feed, HF_SYNC_MARK_SIZE), sync_mark(parser)))
            hf_feed_reject(feed, "a sync mark is not the header's");
        return false;
    }
    uint64_t key_size = hf_feed_uint(feed, 4), start = hf_feed_offset(feed);
    bool is_all_there = hf_feed_is_sound(feed) && size <= hf_feed_left(feed);
    read_key(parser, entry);
    if (hf_feed_offset(feed) != start + key_size)
        hf_feed_reject(feed, "an entry's key has not the length that its record gives");
    read_cells(parser, entry);
    bool overruns = feed->is_cut && is_all_there;
    feed->is_cut &= !overruns;
    if (overruns || hf_feed_offset(feed) != start + size)
        hf_feed_reject(feed, "an entry has not the length that its record gives");
    return true;
}

static bool has_entry_sign(const HfWalParser *parser, HfSlice bytes) {
    return hf_slice_search(bytes, sync_mark(parser)) < bytes.size;
}

const HfWalFraming hf_sequence_file_framing = {START, NULL, 0, read_header, read_entry, has_entry_sign};
