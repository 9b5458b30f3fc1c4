#include "wal/reader.h"

#include "format/wrapped_key.h"
#include "wal/framing.h"

enum { HEAD_SIZE = 64, SEARCH_STEP = 64 << 10, MAX_NAME_SIZE = 4096 };

struct HfWalReader {
    HfSource *source;
    const HfWalFraming *framing;
    HfWalParser parser;
    GError *lock;
    HfWalEntry entry; /* its offset is where the whole entries end */
    bool is_at_end;
    HfWalEnding ending;
};

/* `head` may be a whole file that ends within the framing's first bytes. */
static const HfWalFraming *find_framing(HfSlice head) {
    static const HfWalFraming *const framings[] = {&hf_protobuf_framing, &hf_sequence_file_framing};
    for (size_t i = 0; i < G_N_ELEMENTS(framings); i++) {
        HfSlice start = hf_slice_of(framings[i]->start);
        if (hf_slice_has_prefix(head, hf_slice_head(start, head.size)))
            return framings[i];
    }
    return NULL;
}

bool hf_wal_identify(HfSource *source, bool *is_log, GError **error) {
    g_auto(HfBuffer) head = {0};
    bool ok = hf_source_append(source, 0, MIN(source->stat.size, HEAD_SIZE), &head, error);
    const HfWalFraming *framing = find_framing(hf_buffer_slice(&head));
    *is_log = framing && head.size >= strlen(framing->start);
    return ok;
}

HfSource *hf_wal_complete_source(HfContext *context, HfSource *listed, GError **error) {
    g_auto(HfBuffer) unlisted = {0};
    listed->may_grow = true;
    if (listed->read_unlisted && !listed->read_unlisted(listed, &unlisted, error))
        return NULL;
    if (!unlisted.size)
        return hf_source_ref(listed);
    g_autoptr(HfSource) rest = hf_scratch_source_new(context->scratch, listed->path);
    return hf_scratch_append(rest, hf_buffer_slice(&unlisted), error) ? hf_source_join(listed, rest) : NULL;
}

static bool is_all_zeros(HfSlice bytes) {
    return !bytes.size || (!bytes.data[0] && hf_slice_has_prefix(bytes, hf_slice_skip(bytes, 1)));
}

static bool check_zeros_from(HfSource *source, uint64_t offset, bool *are_zeros, GError **error) {
    g_auto(HfFeed) feed = hf_feed(source, offset, source->stat.size);
    for (*are_zeros = true; *are_zeros && hf_feed_left(&feed) && !feed.error;)
        *are_zeros = is_all_zeros(hf_feed_bytes(&feed, MIN(hf_feed_left(&feed), SEARCH_STEP)));
    return hf_check(feed.error, error);
}

/* A damaged length can reach past the end just as a cut entry does, but it leaves other entries behind it. */
static bool check_cut_is_last(HfWalReader *reader, GError **error) {
    const HfWalParser *parser = &reader->parser;
    uint64_t past_own_start = MIN(hf_feed_offset(&parser->feed) + 1, parser->feed.end);
    g_auto(HfFeed) feed = hf_feed(reader->source, past_own_start, parser->feed.end);
    bool has_more = parser->has_trailer;
    while (!has_more && hf_feed_left(&feed) && !feed.error) {
        has_more =
            reader->framing->has_entry_sign(parser, hf_feed_peek(&feed, SEARCH_STEP + HF_ENTRY_SIGN_SIZE));
        hf_feed_bytes(&feed, MIN(hf_feed_left(&feed), SEARCH_STEP));
    }
    return hf_check(feed.error, error) &&
           (!has_more ||
            hf_damaged(error, "a length reaches past the end of the log, which was not cut there"));
}

/* Tells a normal end from damage, once the feed has stopped. */
static bool judge_stop(HfWalReader *reader, GError **error) {
    const HfFeed *feed = &reader->parser.feed;
    bool ends_in_zeros = false, ok = true;
    reader->is_at_end = true;
    if (feed->is_cut)
        ok = check_cut_is_last(reader, error);
    else if (hf_error_is(feed->error, HF_ERROR_DAMAGED))
        ok = check_zeros_from(reader->source, MAX(hf_feed_offset(feed), 1) - 1, &ends_in_zeros, error);
    reader->ending = feed->is_cut ? HF_WAL_CUT : HF_WAL_ZEROS;
    return (ok && (ends_in_zeros || hf_check(feed->error, error))) ||
           hf_fail_at(error, reader->source->path, reader->entry.offset);
}

static void look_for_trailer(HfWalReader *reader) {
    const HfWalFraming *framing = reader->framing;
    HfFeed *feed = &reader->parser.feed;
    if (!framing->end || feed->end < strlen(framing->start) + framing->end_size)
        return;
    g_auto(HfFeed) tail = hf_feed(reader->source, feed->end - framing->end_size, feed->end);
    reader->parser.has_trailer =
        hf_slice_equal(hf_feed_bytes(&tail, framing->end_size), hf_slice(framing->end, framing->end_size));
    feed->end -= reader->parser.has_trailer ? framing->end_size : 0;
    if (tail.error)
        hf_feed_fail(feed, g_steal_pointer(&tail.error));
}

static bool choose_framing(HfWalReader *reader, GError **error) {
    g_auto(HfBuffer) head = {0};
    if (!hf_source_append(reader->source, 0, MIN(reader->source->stat.size, HEAD_SIZE), &head, error))
        return false;
    reader->framing = find_framing(hf_buffer_slice(&head));
    if (!reader->framing && is_all_zeros(hf_buffer_slice(&head))) {
        reader->framing = &hf_protobuf_framing;
        hf_feed_reject(&reader->parser.feed, "the header has been overwritten with zeros");
    }
    return reader->framing ||
           hf_fail(error, HF_ERROR_NOT_HFILE, "this does not begin as a write-ahead log does") ||
           hf_fail_at(error, reader->source->path, HF_NO_OFFSET);
}

static void unlock(HfWalReader *reader, HfContext *context) {
    HfAesKey master;
    hf_key_unwrap(hf_buffer_slice(&reader->parser.wrapped_key), context->master_keys,
                  &reader->parser.codec.key, &master, &reader->lock);
    explicit_bzero(&master, sizeof master);
    hf_error_locate(&reader->lock, reader->source->path, HF_NO_OFFSET);
}

HfWalReader *hf_wal_open(HfContext *context, HfSource *source, GError **error) {
    g_autoptr(HfWalReader) reader = g_new(HfWalReader, 1);
    *reader = (HfWalReader){hf_source_ref(source), .parser.feed = hf_feed(source, 0, source->stat.size)};
    HfWalParser *parser = &reader->parser;
    if (!choose_framing(reader, error))
        return NULL;
    look_for_trailer(reader);
    hf_feed_bytes(&parser->feed, strlen(reader->framing->start));
    reader->framing->read_header(parser);
    hf_cell_codec_start(&parser->codec, strstr(source->path, "/recovered.edits/"));
    if (parser->codec.format.is_encrypted)
        unlock(reader, context);
    return hf_feed_is_sound(&parser->feed) || judge_stop(reader, error) ? g_steal_pointer(&reader) : NULL;
}

void hf_wal_close(HfWalReader *reader) {
    hf_wal_entry_clear(&reader->entry);
    g_clear_error(&reader->lock);
    hf_buffer_clear(&reader->parser.wrapped_key);
    hf_cell_codec_clear(&reader->parser.codec);
    hf_feed_clear(&reader->parser.feed);
    hf_source_unref(reader->source);
    g_free(reader);
}

const HfWalFormat *hf_wal_format(const HfWalReader *reader) {
    return &reader->parser.codec.format;
}

const GError *hf_wal_lock(const HfWalReader *reader) {
    return reader->lock;
}

/* Sets the ending if no entry follows. A trailer that is cut short would not parse as one. */
static bool has_ended(HfWalReader *reader) {
    const HfWalFraming *framing = reader->framing;
    HfFeed *feed = &reader->parser.feed;
    uint64_t left = hf_feed_left(feed);
    if (!left)
        reader->ending = reader->parser.has_trailer ? HF_WAL_CLOSED : HF_WAL_UNCLOSED;
    else if (left < framing->end_size &&
             hf_slice_equal(hf_feed_peek(feed, left), hf_slice(framing->end, left)))
        reader->ending = HF_WAL_CUT;
    else
        return false;
    return true;
}

static bool read_entry(HfWalReader *reader) {
    HfWalEntry *entry = &reader->entry;
    entry->cells.size = entry->locked_cells = entry->index_updates = 0;
    bool is_entry = reader->framing->read_entry(&reader->parser, entry);
    if (is_entry && MAX(entry->table.size, entry->region.size) > MAX_NAME_SIZE)
        hf_feed_reject(&reader->parser.feed, "a table's or region's name is over %d bytes", MAX_NAME_SIZE);
    hf_buffer_text(&entry->table);
    hf_buffer_text(&entry->region);
    return is_entry;
}

bool hf_wal_next(HfWalReader *reader, const HfWalEntry **entry, GError **error) {
    HfFeed *feed = &reader->parser.feed;
    for (*entry = NULL; !*entry && !reader->is_at_end;) {
        reader->entry.offset = hf_feed_offset(feed);
        reader->is_at_end = has_ended(reader);
        bool is_entry = !reader->is_at_end && read_entry(reader);
        if (!hf_feed_is_sound(feed))
            return judge_stop(reader, error);
        *entry = is_entry ? &reader->entry : NULL;
    }
    return true;
}

uint64_t hf_wal_checkpoint(const HfWalReader *reader) {
    return reader->is_at_end || hf_wal_format(reader)->has_dictionaries
               ? 0
               : hf_feed_offset(&reader->parser.feed);
}

void hf_wal_resume(HfWalReader *reader, uint64_t checkpoint) {
    HfFeed *feed = &reader->parser.feed;
    hf_feed_clear(feed);
    *feed = hf_feed(reader->source, checkpoint, feed->end);
}

HfWalEnding hf_wal_ending(const HfWalReader *reader) {
    return reader->ending;
}

GError *hf_wal_describe_tail(const HfWalReader *reader) {
    uint64_t size = reader->source->stat.size - reader->entry.offset;
    GError *tail = NULL;
    if (reader->ending == HF_WAL_ZEROS)
        hf_error_set(&tail, HF_ERROR_DAMAGED,
                     "the log ends in zeros, so its last writes may be lost; %" PRIu64 " bytes are left out",
                     size);
    else if (reader->ending == HF_WAL_CUT && size)
        hf_error_set(&tail, HF_ERROR_DAMAGED,
                     "the log is cut short, as a crash leaves it; its last %" PRIu64
                     " bytes are no whole entry, and are left out",
                     size);
    hf_error_locate(&tail, reader->source->path, reader->entry.offset);
    return tail;
}
