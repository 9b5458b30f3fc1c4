#include "verify/verify_blocks.h"

#include "file/stored_block.h"

void hf_chain_init(HfChain *chain) {
    *chain = (HfChain){.is_whole = true};
    for (size_t i = 0; i < G_N_ELEMENTS(chain->latest); i++)
        chain->latest[i] = -1;
}

void hf_verify_block(HfVerifier *verifier, HfExtent extent, HfBlockType type, const char *rows) {
    GError *fault = NULL;
    g_autoptr(HfBlock) block = hf_file_load_block(verifier->file, extent, type, &fault);
    if (!block)
        hf_verifier_report(verifier, fault, extent, rows);
}

static HfBlockType chain_of(const HfStoredBlock *stored) {
    return hf_block_is_data(stored->type) ? HF_BLOCK_DATA : stored->type;
}

/* Hudi's writer fills this field as it pleases, and old HBase kept one chain for both kinds of data block. */
static bool is_linked(const HfVerifier *verifier, const HfStoredBlock *stored) {
    const HfFile *file = verifier->file;
    return !file->format.header_size || file->layout.keys == HF_KEYS_HUDI || !verifier->chain.is_whole ||
           stored->header.previous_offset == verifier->chain.latest[chain_of(stored)];
}

static void pass_block(HfVerifier *verifier, const HfStoredBlock *stored) {
    HfChain *chain = &verifier->chain;
    verifier->findings->blocks++;
    verifier->findings->unchecked_blocks += stored->header.checksum_type == HF_CHECKSUM_NONE;
    chain->offset += stored->extent.size;
    chain->is_whole &= stored->has_sound_header;
    if (!stored->has_sound_header)
        return;
    if (hf_block_is_data(stored->type) && !chain->data_blocks++)
        chain->first_data_block = (int64_t)stored->extent.offset;
    chain->latest[chain_of(stored)] = (int64_t)stored->extent.offset;
}

static bool is_sound(HfVerifier *verifier, const HfStoredBlock *stored, HfExtent known) {
    if (!stored->has_sound_header || !is_linked(verifier, stored))
        return false;
    if (hf_block_is_data(stored->type))
        return stored->extent.offset == known.offset;
    g_autoptr(HfBlock) block = hf_file_load_block(verifier->file, stored->extent, HF_BLOCK_UNKNOWN, NULL);
    return block != NULL;
}

void hf_verify_blocks_through(HfVerifier *verifier, HfExtent sound) {
    HfChain *chain = &verifier->chain;
    for (HfStoredBlock stored; !chain->has_stopped && chain->offset <= sound.offset;) {
        chain->has_stopped = !hf_file_stored_block_at(verifier->file, chain->offset, &stored, NULL) ||
                             !is_sound(verifier, &stored, sound);
        if (!chain->has_stopped)
            pass_block(verifier, &stored);
    }
}

static void check_stored_block(HfVerifier *verifier, const HfStoredBlock *stored) {
    bool is_data = hf_block_is_data(stored->type);
    if (hf_stored_block_is_packed(verifier->file, stored) &&
        !(is_data && stored->has_sound_header && verifier->saw_all_cells))
        hf_verify_block(verifier, stored->extent, HF_BLOCK_UNKNOWN,
                        is_data || !stored->has_sound_header ? "rows unknown" : HF_NO_ROWS);
    if (stored->has_sound_header && !is_linked(verifier, stored)) {
        GError *fault = NULL;
        hf_error_set(&fault, HF_ERROR_DAMAGED,
                     "the header puts the previous %s block at %" PRId64 ", expected %" PRId64,
                     hf_block_type_name(chain_of(stored)), stored->header.previous_offset,
                     verifier->chain.latest[chain_of(stored)]);
        hf_verifier_report(verifier, fault, stored->extent, HF_NO_ROWS);
    }
    pass_block(verifier, stored);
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

static void check_trailer(HfVerifier *verifier, const HfChain *chain) {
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

void hf_verify_blocks(HfVerifier *verifier) {
    for (HfStoredBlock stored; verifier->chain.offset < verifier->file->trailer.offset;
         check_stored_block(verifier, &stored))
        if (!hf_verifier_goes_on(verifier) ||
            !hf_file_stored_block_at(verifier->file, verifier->chain.offset, &stored, &verifier->failure))
            return;
    check_trailer(verifier, &verifier->chain);
}
