/* From a sound block, the next one's offset is certain. After damage we search for a header, and what we find
 * may be inside a cell whose value is an HFile. The offsets in headers tell the two apart: each block gives
 * the offset of the previous one of its type, which in an inner file is counted from that file's start. This
 * finds the blocks that lie at their own offsets, and leaves the others to pieces.c. */
#include "salvage/survey.h"

#include "base/cancel.h"
#include "file/stored_block.h"
#include "format/trailer.h"

enum { MAX_CHAIN = 1000 };

typedef struct {
    HfBlockArea area;
    GArray *blocks;
    int64_t latest[HF_BLOCK_UNKNOWN];
    HfBuffer raw;
} Survey;

/* An unreadable stretch of a failing disk is damage like any other. */
bool hf_area_header(const HfBlockArea *area, uint64_t offset, HfBlockHeader *header) {
    uint8_t bytes[HF_HEADER_SIZE];
    return offset < area->end && hf_source_read(area->source, offset, area->header_size, bytes, NULL) &&
           hf_block_header_parse(area->header_size, hf_slice(bytes, area->header_size), header, NULL);
}

static bool read_header(const HfBlockArea *area, uint64_t offset, HfBlockHeader *header) {
    return hf_area_header(area, offset, header) && header->size <= area->end - offset;
}

bool hf_area_block(const HfBlockArea *area, uint64_t offset, HfFoundBlock *block, HfBuffer *scratch) {
    HfBlockHeader header;
    scratch->size = 0;
    if (!read_header(area, offset, &header) ||
        !hf_source_append(area->source, offset, header.size, scratch, NULL) ||
        !hf_block_check_sums(&header, hf_buffer_slice(scratch), NULL))
        return false;
    HfSlice raw = hf_buffer_slice(scratch);
    uint64_t digest = (uint64_t)hf_checksum(HF_CHECKSUM_CRC32C, hf_slice_head(raw, header.data_size)) << 32 |
                      hf_checksum(HF_CHECKSUM_CRC32, raw);
    /* No file is so large, and sums with such an offset would overflow. */
    header.previous_offset = CLAMP(header.previous_offset, -1, INT64_MAX / 8);
    *block = (HfFoundBlock){header, offset, (int64_t)offset, digest};
    return true;
}

bool hf_is_trailer_at(HfSource *source, uint64_t offset) {
    uint8_t bytes[HF_MAGIC_SIZE];
    return hf_source_read(source, offset, sizeof bytes, bytes, NULL) &&
           hf_slice_is(hf_slice(bytes, sizeof bytes), HF_TRAILER_MAGIC);
}

static bool leads_on(HfSource *source, size_t header_size, uint64_t offset) {
    HfBlockHeader header, next;
    HfBlockArea area = {source, header_size, source->stat.size};
    return read_header(&area, offset, &header) && read_header(&area, offset + header.size, &next);
}

/* Every header is a sound short one, so the search is for those. */
bool hf_survey_header_size(HfSource *source, size_t *header_size, GError **error) {
    HfBlockHeader header;
    *header_size = 0;
    for (uint64_t offset = 0; offset < source->stat.size; offset++) {
        if (!hf_find_header(source, HF_SHORT_HEADER_SIZE, &offset, source->stat.size, error))
            return false;
        bool has_checksums =
            read_header(&(HfBlockArea){source, HF_HEADER_SIZE, source->stat.size}, offset, &header) &&
            header.checksum_type != HF_CHECKSUM_NONE;
        if (has_checksums || leads_on(source, HF_HEADER_SIZE, offset))
            *header_size = HF_HEADER_SIZE;
        else if (leads_on(source, HF_SHORT_HEADER_SIZE, offset))
            *header_size = HF_SHORT_HEADER_SIZE;
        if (*header_size)
            break;
    }
    return true;
}

typedef enum { OWN, FOREIGN, UNPROVEN } Verdict;

/* Follows the blocks from `offset` until two of one type show where their file begins. */
static Verdict judge_chain(const HfBlockArea *area, uint64_t offset) {
    uint64_t seen[HF_BLOCK_UNKNOWN] = {0};
    HfBlockHeader header;
    for (int count = 0; count < MAX_CHAIN && read_header(area, offset, &header); count++) {
        int64_t previous = header.previous_offset;
        /* Hudi's writer may give a block's own offset, or none. */
        if (previous == (int64_t)offset || (seen[header.type] && previous == (int64_t)seen[header.type]))
            return OWN;
        if (seen[header.type] && previous >= 0)
            return FOREIGN;
        seen[header.type] = offset;
        offset += header.size;
    }
    if (offset == area->end && offset < area->source->stat.size)
        return OWN;
    return hf_is_trailer_at(area->source, offset) && area->source->stat.size - offset > HF_MAX_TRAILER_SIZE
               ? FOREIGN
               : UNPROVEN;
}

/* A lone block between two damaged stretches must follow the last sound one, or one that was lost since. */
static bool follows_loss(const Survey *survey, uint64_t offset, uint64_t lost_from) {
    HfBlockHeader header;
    if (!read_header(&survey->area, offset, &header))
        return false;
    int64_t previous = header.previous_offset;
    if (previous < 0)
        return !hf_block_is_data(header.type) || header.checksum_type == HF_CHECKSUM_NONE;
    return previous == survey->latest[header.type] ||
           (previous >= (int64_t)lost_from && previous < (int64_t)offset);
}

/* Moves `*offset`, where a block should have begun, to the next of the file's own. */
static bool resynchronise(const Survey *survey, uint64_t *offset, GError **error) {
    uint64_t lost_from = *offset;
    const HfBlockArea *area = &survey->area;
    for (++*offset; *offset < area->end;) {
        if (!hf_find_header(area->source, area->header_size, offset, area->end, error))
            return false;
        Verdict verdict = judge_chain(area, *offset);
        if (verdict == OWN || (verdict == UNPROVEN && follows_loss(survey, *offset, lost_from)))
            break;
        /* A foreign block's size may reach over our own blocks, so the search goes on from just inside it. */
        ++*offset;
    }
    return true;
}

static bool walk(Survey *survey, GError **error) {
    for (uint64_t offset = 0; offset < survey->area.end;) {
        HfFoundBlock block;
        if (!hf_cancel_check(error))
            return false;
        if (hf_area_block(&survey->area, offset, &block, &survey->raw)) {
            g_array_append_val(survey->blocks, block);
            survey->latest[block.header.type] = (int64_t)offset;
            offset += block.header.size;
        } else if (!resynchronise(survey, &offset, error)) {
            return false;
        }
    }
    return true;
}

/* A stray write can leave a second copy of a block, and so can pieces that overlap. */
static GArray *without_copies(const GArray *blocks) {
    GArray *unique = g_array_new(FALSE, FALSE, sizeof(HfFoundBlock));
    g_autoptr(GHashTable) digests = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (unsigned i = 0; i < blocks->len; i++)
        if (g_hash_table_add(digests, &g_array_index(blocks, HfFoundBlock, i).digest))
            g_array_append_val(unique, g_array_index(blocks, HfFoundBlock, i));
    return unique;
}

static int compare_original_offsets(const void *a, const void *b) {
    return HF_COMPARE(((const HfFoundBlock *)a)->original_offset, ((const HfFoundBlock *)b)->original_offset);
}

GArray *hf_survey_blocks(const HfBlockArea *area, GError **error) {
    g_autoptr(GArray) own = g_array_new(FALSE, FALSE, sizeof(HfFoundBlock));
    Survey survey = {.area = *area, .blocks = own};
    for (size_t i = 0; i < G_N_ELEMENTS(survey.latest); i++)
        survey.latest[i] = -1;
    g_autoptr(GArray) all = walk(&survey, error) ? hf_survey_pieces(area, own, error) : NULL;
    hf_buffer_clear(&survey.raw);
    GArray *blocks = all ? without_copies(all) : NULL;
    if (blocks)
        g_array_sort(blocks, compare_original_offsets);
    return blocks;
}
