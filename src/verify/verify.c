/* The pass over the blocks as they lie, and over what the trailer says of them. */
#include "verify/verify.h"

#include "file/bloom_probe.h"
#include "file/index_walk.h"
#include "file/stored_block.h"
#include "store/file_store.h"
#include "verify/verify_cells.h"

#define NO_ROWS "no rows"

static void report_kept(HfVerifier *verifier, const GError *fault, const char *rows) {
    if (fault)
        hf_verifier_report(verifier, g_error_copy(fault), (HfExtent){0}, rows);
}

static void check_parts(HfVerifier *verifier) {
    HfFile *file = verifier->file;
    report_kept(verifier, file->root_error, "all rows");
    report_kept(verifier, file->info_error, "all rows");
    report_kept(verifier, file->meta_index_error, NO_ROWS);
}

static void check_bloom(HfVerifier *verifier, HfBloomKind kind) {
    GError *fault = NULL;
    const HfBloom *bloom =
        hf_file_has_bloom(verifier->file, kind) ? hf_file_bloom(verifier->file, kind, &fault) : NULL;
    if (fault)
        hf_verifier_report(verifier, g_steal_pointer(&fault), (HfExtent){0}, NO_ROWS);
    for (uint32_t i = 0; bloom && i < hf_bloom_chunk_count(bloom) && hf_verifier_goes_on(verifier); i++) {
        g_autoptr(HfBlock) chunk = hf_file_bloom_chunk(verifier->file, bloom, i, &fault);
        if (!chunk)
            hf_verifier_report(verifier, g_steal_pointer(&fault),
                               bloom->is_flat ? (HfExtent){0} : bloom->chunks.entries[i].extent, NO_ROWS);
    }
}

static void check_block(HfVerifier *verifier, HfExtent extent, HfBlockType type, const char *rows) {
    GError *fault = NULL;
    g_autoptr(HfBlock) block = hf_file_load_block(verifier->file, extent, type, &fault);
    if (!block)
        hf_verifier_report(verifier, fault, extent, rows);
}

static void check_indexed_parts(HfVerifier *verifier) {
    HfFile *file = verifier->file;
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++)
        check_bloom(verifier, kind);
    for (uint32_t i = 0; i < file->meta_index.count && hf_verifier_goes_on(verifier); i++)
        check_block(verifier, file->meta_index.entries[i].extent, HF_BLOCK_META, NO_ROWS);
    g_auto(HfKeyCopy) mid_key = {0};
    GError *fault = NULL;
    if (!file->root_error && file->root.count && !hf_file_mid_key(file, &mid_key, &fault))
        hf_verifier_report(verifier, fault, file->mid_key.leaf, NO_ROWS);
}

typedef struct {
    int64_t latest[HF_BLOCK_UNKNOWN]; /* the offset of the last block of each type */
    int64_t first_data_block;
    uint64_t data_blocks;
    bool is_whole;
} Chain;

/* Hudi's writer fills this field as it pleases, and old HBase kept one chain for both kinds of data block. */
static void check_link(HfVerifier *verifier, Chain *chain, const HfStoredBlock *stored) {
    const HfFile *file = verifier->file;
    HfBlockType type = hf_block_is_data(stored->type) ? HF_BLOCK_DATA : stored->type;
    int64_t found = stored->header.previous_offset, expected = chain->latest[type];
    chain->latest[type] = (int64_t)stored->extent.offset;
    if (!file->format.header_size || file->layout.keys == HF_KEYS_HUDI || !chain->is_whole ||
        found == expected)
        return;
    GError *fault = NULL;
    hf_error_set(&fault, HF_ERROR_DAMAGED,
                 "the header puts the previous %s block at %" PRId64 ", expected %" PRId64,
                 hf_block_type_name(type), found, expected);
    hf_verifier_report(verifier, fault, stored->extent, NO_ROWS);
}

static void check_stored_block(HfVerifier *verifier, Chain *chain, const HfStoredBlock *stored) {
    bool is_data = hf_block_is_data(stored->type);
    verifier->findings->blocks++;
    verifier->findings->unchecked_blocks += stored->header.checksum_type == HF_CHECKSUM_NONE;
    if (hf_stored_block_is_packed(verifier->file, stored) &&
        !(is_data && stored->has_sound_header && verifier->saw_all_cells))
        check_block(verifier, stored->extent, HF_BLOCK_UNKNOWN,
                    is_data || !stored->has_sound_header ? "rows unknown" : NO_ROWS);
    chain->is_whole &= stored->has_sound_header;
    if (!stored->has_sound_header)
        return;
    if (is_data && !chain->data_blocks++)
        chain->first_data_block = (int64_t)stored->extent.offset;
    check_link(verifier, chain, stored);
}

static void check_count(HfVerifier *verifier, const char *what, int64_t found, int64_t expected) {
    if (found == expected)
        return;
    const HfFile *file = verifier->file;
    GError *fault = NULL;
    hf_error_set(&fault, HF_ERROR_DAMAGED, "%s is %" PRId64 ", expected %" PRId64, what, found, expected);
    hf_verifier_report(verifier, fault,
                       (HfExtent){file->trailer.offset, file->source->stat.size - file->trailer.offset, 0},
                       "rows unknown");
}

static void check_trailer(HfVerifier *verifier, const Chain *chain) {
    const HfTrailer *trailer = &verifier->file->trailer;
    if (verifier->saw_all_cells)
        check_count(verifier, "the trailer's entry_count", (int64_t)trailer->entry_count,
                    (int64_t)verifier->cells);
    if (verifier->saw_all_cells && chain->is_whole)
        check_count(verifier, "the number of data blocks in the index", (int64_t)verifier->data_blocks,
                    (int64_t)chain->data_blocks);
    if (trailer->major == 1 || !chain->is_whole || !chain->data_blocks)
        return;
    check_count(verifier, "the trailer's first_data_block_offset", trailer->first_data_block_offset,
                chain->first_data_block);
    check_count(verifier, "the trailer's last_data_block_offset", trailer->last_data_block_offset,
                chain->latest[HF_BLOCK_DATA]);
}

static void check_stored_blocks(HfVerifier *verifier) {
    Chain chain = {.is_whole = true};
    for (size_t i = 0; i < G_N_ELEMENTS(chain.latest); i++)
        chain.latest[i] = -1;
    HfStoredBlock stored;
    for (uint64_t offset = 0; offset < verifier->file->trailer.offset; offset += stored.extent.size) {
        if (!hf_verifier_goes_on(verifier) ||
            !hf_file_stored_block_at(verifier->file, offset, &stored, &verifier->failure))
            return;
        check_stored_block(verifier, &chain, &stored);
    }
    check_trailer(verifier, &chain);
}

bool hf_file_verify(HfFile *file, HfFindings *findings, GError **error) {
    if (!hf_check(file->format_error, error))
        return false;
    g_autoptr(GHashTable) offsets = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    HfVerifier verifier = {.file = file, .findings = findings, .faulty_offsets = offsets};
    check_parts(&verifier);
    check_indexed_parts(&verifier);
    if (hf_file_check_cells(file, NULL))
        hf_verify_cells(&verifier);
    check_stored_blocks(&verifier);
    findings->files++;
    findings->cells += verifier.cells;
    if (verifier.failure)
        g_propagate_error(error, verifier.failure);
    return !verifier.failure;
}

static bool verify_part(const HfStorePart *part, void *findings, GError **error) {
    g_autoptr(HfPinnedFile) file =
        hf_check(part->error, error) ? hf_file_pin(hf_store_as_file(part->store), error) : NULL;
    return file && hf_file_verify(file, findings, error);
}

bool hf_store_verify(HfStore *store, HfFindings *findings, GError **error) {
    return store->class->verify ? store->class->verify(store, findings, error)
                                : hf_store_visit_all(store, verify_part, findings, error);
}
