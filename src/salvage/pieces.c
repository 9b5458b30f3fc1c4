/* `hdfs fsck -move` and a datanode's disk give pieces of a file, in which blocks are not at their own
 * offsets. An HFile in a cell's value looks much the same once the block around it is damaged. So each run of
 * adjacent blocks is taken for a piece, unless something shows that it belongs to another file. */
#include "base/cancel.h"
#include "file/stored_block.h"
#include "format/cell.h"
#include "salvage/survey.h"

typedef struct {
    HfFoundBlock *blocks;
    unsigned count;
    uint64_t start, end;
    uint64_t damage_end; /* how far the damaged blocks before it say that they reach */
    bool has_shift;      /* its headers show how far it has moved */
    bool is_kept;
} Run;

typedef struct {
    const HfBlockArea *area;
    GArray *blocks, *runs;
    GHashTable *own_offsets;
    GHashTable *kept_digests;
    uint64_t damage_end;
    HfBuffer raw;
} Search;

static void search_clear(Search *search) {
    g_array_unref(search->blocks);
    g_array_unref(search->runs);
    g_hash_table_unref(search->own_offsets);
    g_hash_table_unref(search->kept_digests);
    hf_buffer_clear(&search->raw);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

static Run *run_at(const Search *search, unsigned number) {
    return number < search->runs->len ? &g_array_index(search->runs, Run, number) : NULL;
}

static void add_block(Search *search, const HfFoundBlock *block) {
    Run *last = run_at(search, search->runs->len - 1);
    if (!last || last->end != block->offset) {
        g_array_append_vals(search->runs, &(Run){.start = block->offset, .damage_end = search->damage_end},
                            1);
        last = run_at(search, search->runs->len - 1);
    }
    last->count++;
    last->end = block->offset + block->header.size;
    g_array_append_vals(search->blocks, block, 1);
}

static bool search_gap(Search *search, uint64_t offset, uint64_t end, GError **error) {
    HfBlockArea gap = {search->area->source, search->area->header_size, end};
    while (hf_find_header(gap.source, gap.header_size, &offset, end, error)) {
        HfFoundBlock block;
        if (offset >= end)
            return true;
        if (hf_area_block(&gap, offset, &block, &search->raw)) {
            add_block(search, &block);
            offset += block.header.size;
            continue;
        }
        if (hf_area_header(&gap, offset, &block.header))
            search->damage_end = MAX(search->damage_end, offset + block.header.size);
        offset++;
    }
    return false;
}

static bool find_runs(Search *search, const GArray *own_blocks, GError **error) {
    uint64_t offset = 0;
    for (unsigned i = 0; i < own_blocks->len; i++) {
        HfFoundBlock *block = &g_array_index(own_blocks, HfFoundBlock, i);
        if (!search_gap(search, offset, block->offset, error))
            return false;
        add_block(search, block);
        g_hash_table_add(search->own_offsets, &block->offset);
        offset = block->offset + block->header.size;
    }
    return search_gap(search, offset, search->area->end, error);
}

/* How far the blocks from number `first` on lie behind their own offsets. A header gives the own offset of
 * the previous block of its type, or in Hudi's files perhaps that of its own block, or none. */
static bool find_shift(const Run *run, unsigned first, int64_t *shift) {
    const HfFoundBlock *latest[HF_BLOCK_UNKNOWN] = {0};
    for (const HfFoundBlock *block = run->blocks + first; block < run->blocks + run->count; block++) {
        const HfBlockHeader *header = &block->header;
        const HfFoundBlock *earlier = latest[header->type];
        bool begins_file = hf_block_is_data(header->type) && header->checksum_type != HF_CHECKSUM_NONE &&
                           header->previous_offset < 0;
        if (begins_file || header->previous_offset == (int64_t)block->offset) {
            *shift = begins_file ? (int64_t)block->offset : 0;
            return true;
        }
        if (earlier) {
            *shift =
                header->previous_offset < 0 ? *shift : (int64_t)earlier->offset - header->previous_offset;
            return header->previous_offset >= 0;
        }
        latest[header->type] = block;
    }
    return false;
}

/* The shift changes within a run where two pieces were cut just between blocks. */
static void find_original_offsets(Run *run) {
    const HfFoundBlock *latest[HF_BLOCK_UNKNOWN] = {0};
    int64_t shift = 0;
    run->has_shift = find_shift(run, 0, &shift);
    for (unsigned i = 0; i < run->count; i++) {
        HfFoundBlock *block = &run->blocks[i];
        const HfFoundBlock *earlier = latest[block->header.type];
        int64_t previous = block->header.previous_offset;
        if (earlier && previous >= 0 && previous != earlier->original_offset)
            find_shift(run, i, &shift);
        /* Nothing tells where a lone block lay, but that it was after its predecessor. */
        if (previous > (int64_t)block->offset - shift) {
            shift = (int64_t)block->offset - previous - 1;
            run->has_shift = true;
        }
        block->original_offset = (int64_t)block->offset - shift;
        latest[block->header.type] = block;
    }
}

static int64_t shift_of(const HfFoundBlock *block) {
    return (int64_t)block->offset - block->original_offset;
}

/* A damaged block's own header tells how far it reaches, and the next data block's tells where it began. */
static bool lies_in_damaged_block(const Search *search, unsigned number) {
    const Run *run = run_at(search, number);
    for (const Run *later; (later = run_at(search, ++number));) {
        const HfFoundBlock *block = later->blocks;
        while (block < later->blocks + later->count - 1 && !hf_block_is_data(block->header.type))
            block++;
        if ((later->has_shift || later->is_kept) && hf_block_is_data(block->header.type) &&
            block->header.previous_offset >= 0 &&
            block->header.previous_offset + shift_of(block) < (int64_t)run->start)
            return true;
    }
    return run->end <= run->damage_end;
}

/* A whole file with a trailer of its own, that has other blocks around it or the key of a Put before it. */
static bool is_whole_value(const Search *search, unsigned number) {
    const Run *run = run_at(search, number), *first = run_at(search, 0),
              *earlier = run_at(search, number - 1);
    HfSource *source = search->area->source;
    int64_t beginning = shift_of(run->blocks);
    if (beginning <= 0 || !hf_is_trailer_at(source, run->end) ||
        (earlier && earlier->is_kept && (int64_t)earlier->end > beginning &&
         shift_of(earlier->blocks) != beginning))
        return false;
    uint8_t type = 0;
    return (int64_t)first->start < beginning || run_at(search, number + 1) ||
           (hf_source_read(source, (uint64_t)beginning - 1, 1, &type, NULL) && type == HF_PUT);
}

static int64_t original_end(const Run *run) {
    const HfFoundBlock *last = &run->blocks[run->count - 1];
    return last->original_offset + (int64_t)last->header.size;
}

/* Two pieces of one file that cover the same offsets have the same blocks there. */
static bool contradicts_kept_run(const Search *search, const Run *run) {
    for (unsigned i = 0; i < run->count; i++)
        if (g_hash_table_contains(search->kept_digests, &run->blocks[i].digest))
            return false;
    const Run *other = NULL;
    for (unsigned i = 0; (other = run_at(search, i)); i++)
        if (other->is_kept && other->has_shift && other->blocks->original_offset < original_end(run) &&
            run->blocks->original_offset < original_end(other))
            return true;
    return false;
}

static void keep(Search *search, Run *run) {
    run->is_kept = true;
    for (unsigned i = 0; i < run->count; i++)
        g_hash_table_add(search->kept_digests, &run->blocks[i].digest);
}

static bool is_own(const Search *search, const HfFoundBlock *block) {
    return (!block->offset || !shift_of(block)) && g_hash_table_contains(search->own_offsets, &block->offset);
}

static bool judge_runs(Search *search, GError **error) {
    Run *run = NULL;
    for (unsigned i = 0, first = 0; (run = run_at(search, i)); first += run->count, i++) {
        run->blocks = &g_array_index(search->blocks, HfFoundBlock, first);
        find_original_offsets(run);
        if (is_own(search, run->blocks))
            keep(search, run);
    }
    for (unsigned i = 0; (run = run_at(search, i)); i++) {
        if (!hf_cancel_check(error))
            return false;
        if (!run->is_kept && run->has_shift && !lies_in_damaged_block(search, i) &&
            !is_whole_value(search, i) && !contradicts_kept_run(search, run))
            keep(search, run);
    }
    return true;
}

GArray *hf_survey_pieces(const HfBlockArea *area, const GArray *own_blocks, GError **error) {
    g_auto(Search) search = {.area = area,
                             .blocks = g_array_new(FALSE, FALSE, sizeof(HfFoundBlock)),
                             .runs = g_array_new(FALSE, FALSE, sizeof(Run)),
                             .own_offsets = g_hash_table_new(g_int64_hash, g_int64_equal),
                             .kept_digests = g_hash_table_new(g_int64_hash, g_int64_equal)};
    if (!find_runs(&search, own_blocks, error) || !judge_runs(&search, error))
        return NULL;
    GArray *kept = g_array_new(FALSE, FALSE, sizeof(HfFoundBlock));
    const Run *run = NULL;
    for (unsigned r = 0; (run = run_at(&search, r)); r++)
        for (unsigned i = 0; i < run->count; i++)
            if (run->is_kept || is_own(&search, &run->blocks[i]))
                g_array_append_val(kept, run->blocks[i]);
    return kept;
}
