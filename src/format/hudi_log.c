/* A block is the magic, a size, a version, a type, a map of headers, the content, a map of footers and a size
 * again. */
#include "format/hudi_log.h"

#include "base/cancel.h"
#include "base/limits.h"
#include "base/reader.h"

enum { PREAMBLE_SIZE = 26, MAX_HEADERS = 1000, SEARCH_WINDOW = 64 << 10 };

/* The numbers after the preamble lie between values that may be large, so each is read on its own. */
static bool read_word(HfSource *source, uint64_t *offset, uint64_t *word, GError **error) {
    uint8_t bytes[sizeof *word];
    if (!hf_source_read(source, *offset, sizeof bytes, bytes, error))
        return false;
    HfReader in = hf_reader(hf_slice(bytes, sizeof bytes));
    *word = hf_read_u64(&in);
    *offset += sizeof bytes;
    return true;
}

static bool find_content(HfSource *source, uint64_t offset, uint32_t header_count, HfHudiLogBlock *block,
                         GError **error) {
    if (header_count > MAX_HEADERS)
        return hf_damaged(error, "the log block claims %u headers, over the limit of %d", header_count,
                          MAX_HEADERS);
    for (uint64_t name_and_size = 0; header_count--; offset += (uint32_t)name_and_size) {
        if (!read_word(source, &offset, &name_and_size, error))
            return false;
        if (name_and_size >> 32 < HF_HUDI_HEADERS) {
            block->headers[name_and_size >> 32].offset = offset;
            block->headers[name_and_size >> 32].size = (uint32_t)name_and_size;
        }
    }
    if (!read_word(source, &offset, &block->content_size, error))
        return false;
    block->content_offset = offset;
    return (offset <= block->end && block->content_size <= block->end - offset) ||
           hf_damaged(error, "the log block's content runs past its end");
}

/* A torn block's size reaches into whatever was appended after it, and only its last word gives that away. */
static bool check_last_word(HfSource *source, uint64_t offset, uint64_t end, GError **error) {
    uint64_t position = end - sizeof(uint64_t), expected = position - offset, found = 0;
    return read_word(source, &position, &found, error) &&
           (found == expected ||
            hf_damaged(error, "the log block is torn: it ends with the size %" PRIu64 ", expected %" PRIu64,
                       found, expected));
}

static bool read_block(HfSource *source, uint64_t offset, HfHudiLogBlock *block, GError **error) {
    uint8_t preamble[PREAMBLE_SIZE];
    if (!hf_source_read(source, offset, sizeof preamble, preamble, error))
        return false;
    HfReader in = hf_reader(hf_slice(preamble, sizeof preamble));
    if (!hf_read_literal(&in, HF_HUDI_LOG_MAGIC))
        return hf_damaged(error, "expected a Hudi log block to begin here");
    uint64_t size = hf_read_u64(&in), start = offset + sizeof preamble - in.rest.size;
    if (size < in.rest.size || size > source->stat.size - start)
        return hf_damaged(error,
                          "the log block claims %" PRIu64 " bytes, and %" PRIu64
                          " are left: the log is cut short or still being written",
                          size, source->stat.size - start);
    uint32_t version = hf_read_u32(&in), type = hf_read_u32(&in);
    *block = (HfHudiLogBlock){.end = start + size, .type = version ? (int32_t)type : HF_HUDI_UNVERSIONED};
    return !version || (check_last_word(source, offset, block->end, error) &&
                        find_content(source, offset + sizeof preamble, hf_read_u32(&in), block, error));
}

/* Moves `*offset` to the next magic, or to the end of the log. */
static bool find_magic(HfSource *source, uint64_t *offset, GError **error) {
    HfSlice magic = hf_slice_of(HF_HUDI_LOG_MAGIC);
    g_auto(HfBuffer) window = {0};
    for (; *offset < source->stat.size; *offset += SEARCH_WINDOW, window.size = 0) {
        size_t size = MIN(source->stat.size - *offset, SEARCH_WINDOW + magic.size - 1);
        if (!hf_cancel_check(error) || !hf_source_append(source, *offset, size, &window, error))
            return false;
        size_t position = hf_slice_search(hf_buffer_slice(&window), magic);
        if (position < size) {
            *offset += position;
            return true;
        }
    }
    *offset = source->stat.size;
    return true;
}

/* Moves `*offset` to the next whole block after it, or to the end of the log. */
static bool find_whole_block(HfSource *source, uint64_t *offset, GError **error) {
    for (++*offset; find_magic(source, offset, error); ++*offset) {
        g_autoptr(GError) fault = NULL;
        HfHudiLogBlock block;
        if (*offset == source->stat.size || read_block(source, *offset, &block, &fault))
            return true;
        if (!hf_error_is(fault, HF_ERROR_DAMAGED))
            return hf_check(fault, error);
    }
    return false;
}

bool hf_hudi_log_read(HfSource *source, uint64_t offset, HfHudiLogBlock *block, GError **tear,
                      GError **error) {
    g_autoptr(GError) fault = NULL;
    if (read_block(source, offset, block, &fault))
        return true;
    hf_error_locate(&fault, source->path, offset);
    if (!hf_error_is(fault, HF_ERROR_DAMAGED))
        return hf_check(fault, error);
    *block = (HfHudiLogBlock){.end = offset, .type = HF_HUDI_TORN};
    if (!find_whole_block(source, &block->end, error))
        return false;
    if (block->end == source->stat.size)
        return hf_check(fault, error);
    g_autofree char *sequel = g_strdup_printf(
        "it is left out, as Hudi would leave it, and the log goes on at %" PRIu64, block->end);
    g_propagate_error(tear, hf_error_extend(fault, sequel));
    return true;
}

char *hf_hudi_log_header(HfSource *source, const HfHudiLogBlock *block, HfHudiHeader header, GError **error) {
    g_auto(HfBuffer) text = {0};
    uint64_t offset = block->headers[header].offset, size = block->headers[header].size;
    bool ok =
        size <= HF_MAX_SIDE_FILE_SIZE ||
        hf_damaged(error, "a log block's header is over the limit of %d bytes", HF_MAX_SIDE_FILE_SIZE) ||
        hf_fail_at(error, source->path, offset);
    return ok && (!size || hf_source_append(source, offset, size, &text, error)) ? hf_buffer_steal(&text)
                                                                                 : NULL;
}
