#include "verify/verify.h"

#include "file/bloom_probe.h"
#include "file/index_walk.h"
#include "store/file_store.h"
#include "verify/verify_blocks.h"
#include "verify/verify_cells.h"

static void report_kept(HfVerifier *verifier, const GError *fault, const char *rows) {
    if (fault)
        hf_verifier_report(verifier, g_error_copy(fault), (HfExtent){0}, rows);
}

static void check_parts(HfVerifier *verifier) {
    HfFile *file = verifier->file;
    report_kept(verifier, file->root_error, "all rows");
    report_kept(verifier, file->info_error, "all rows");
    report_kept(verifier, file->meta_index_error, HF_NO_ROWS);
}

static void check_bloom(HfVerifier *verifier, HfBloomKind kind) {
    GError *fault = NULL;
    const HfBloom *bloom =
        hf_file_has_bloom(verifier->file, kind) ? hf_file_bloom(verifier->file, kind, &fault) : NULL;
    if (fault)
        hf_verifier_report(verifier, g_steal_pointer(&fault), (HfExtent){0}, HF_NO_ROWS);
    for (uint32_t i = 0; bloom && i < hf_bloom_chunk_count(bloom) && hf_verifier_goes_on(verifier); i++) {
        g_autoptr(HfBlock) chunk = hf_file_bloom_chunk(verifier->file, bloom, i, &fault);
        if (!chunk)
            hf_verifier_report(verifier, g_steal_pointer(&fault),
                               bloom->is_flat ? (HfExtent){0} : bloom->chunks.entries[i].extent, HF_NO_ROWS);
    }
}

static void check_indexed_parts(HfVerifier *verifier) {
    HfFile *file = verifier->file;
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++)
        check_bloom(verifier, kind);
    for (uint32_t i = 0; i < file->meta_index.count && hf_verifier_goes_on(verifier); i++)
        hf_verify_block(verifier, file->meta_index.entries[i].extent, HF_BLOCK_META, HF_NO_ROWS);
    g_auto(HfKeyCopy) mid_key = {0};
    GError *fault = NULL;
    if (!file->root_error && file->root.count && !hf_file_mid_key(file, &mid_key, &fault))
        hf_verifier_report(verifier, fault, file->mid_key.leaf, HF_NO_ROWS);
}

bool hf_file_verify(HfFile *file, HfFindings *findings, GError **error) {
    if (!hf_check(file->format_error, error))
        return false;
    g_autoptr(GHashTable) offsets = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    HfVerifier verifier = {.file = file, .findings = findings, .faulty_offsets = offsets};
    hf_chain_init(&verifier.chain);
    check_parts(&verifier);
    check_indexed_parts(&verifier);
    if (hf_file_check_cells(file, NULL))
        hf_verify_cells(&verifier);
    hf_verify_blocks(&verifier);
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
