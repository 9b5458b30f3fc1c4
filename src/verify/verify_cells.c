#include "verify/verify_cells.h"

#include "base/text.h"
#include "file/bloom_probe.h"
#include "file/index_walk.h"
#include "format/cell_text.h"
#include "verify/verify_blocks.h"

typedef struct {
    HfVerifier *verifier;
    HfFile *file;
    HfIndexWalk walk;
    HfDecoder decoder;
    HfKeyCopy previous;
    bool has_previous, noted_encoding;
    const HfBloom *blooms[HF_BLOOM_KINDS]; /* NULL where there is none to check */
} Pass;

static bool out_of_order(const char *format, const HfKey *key, const HfKey *other, GError **error) {
    g_autofree char *first = hf_key_excerpt(key), *second = hf_key_excerpt(other);
    return hf_damaged(error, "found key %s, expected one %s %s", first, format, second);
}

static bool check_order(const Pass *pass, const HfKey *key, HfRange bounds, GError **error) {
    HfOrder order = pass->file->order;
    if (key->type != HF_PUT && !hf_type_is_marker(key->type))
        return hf_damaged(error, "found a cell of type %u, expected a Put or a delete marker", key->type);
    if (order == HF_ORDER_UNKNOWN)
        return true;
    if (pass->has_previous && hf_key_compare(order, key, &pass->previous.key) < 0)
        return out_of_order("after the previous key", key, &pass->previous.key, error);
    if (bounds.from && hf_key_compare(order, key, bounds.from) < 0)
        return out_of_order("after the block's index key", key, bounds.from, error);
    if (bounds.until && hf_key_compare(order, key, bounds.until) > 0)
        return out_of_order("before the next block's index key", key, bounds.until, error);
    return true;
}

/* A damaged chunk has been reported already, and is passed over here. */
static void check_bloom(Pass *pass, HfBloomKind kind, const HfKey *key) {
    bool maybe = true;
    if (!pass->blooms[kind] ||
        !hf_file_bloom_holds(pass->file, pass->blooms[kind], key->row, key->qualifier, &maybe, NULL) || maybe)
        return;
    GError *fault = NULL;
    g_autofree char *text = hf_key_excerpt(key);
    hf_error_set(&fault, HF_ERROR_DAMAGED, "the %s Bloom filter denies the stored key %s",
                 kind == HF_GENERAL_BLOOM ? "general" : "delete family", text);
    hf_verifier_report(pass->verifier, fault, hf_index_walk_entry(&pass->walk)->extent,
                       "lookups of that row, and maybe of others");
}

static void check_blooms(Pass *pass, const HfKey *key) {
    const HfBloom *general = pass->blooms[HF_GENERAL_BLOOM];
    bool is_new_row = !pass->has_previous || !hf_slice_equal(key->row, pass->previous.key.row);
    if (is_new_row ||
        (general && general->type == HF_BLOOM_ROWCOL && !hf_key_same_column(key, &pass->previous.key)))
        check_bloom(pass, HF_GENERAL_BLOOM, key);
    /* Old releases left DeleteFamilyVersion markers out of the filter. */
    if (key->type == HF_DELETE_FAMILY)
        check_bloom(pass, HF_DELETE_FAMILY_BLOOM, key);
}

static void note_encoding(Pass *pass) {
    HfSlice name = hf_file_info_get(pass->file->info, HF_INFO_ENCODING);
    const HfEncoding *named = name.size ? hf_encoding_by_name(name) : &hf_encoding_none;
    if (pass->noted_encoding || named == pass->decoder.encoding)
        return;
    pass->noted_encoding = true;
    g_autofree char *text = hf_excerpt(name.size ? name : hf_slice_of("NONE"));
    hf_put_format(&pass->verifier->findings->notes,
                  "note: the file info names the encoding %s, but blocks use %s\n", text,
                  pass->decoder.encoding->name);
}

/* A jump by the row index must land on the row that a walk finds. */
static bool check_row_index(const Pass *pass, const HfKey *key, GError **error) {
    const HfDecoder *walked = &pass->decoder;
    bool is_new_row = !pass->has_previous || !hf_slice_equal(key->row, pass->previous.key.row);
    if (!walked->encoding->skip_to_row || !is_new_row || pass->file->order == HF_ORDER_UNKNOWN)
        return true;
    HfDecoder jumped = {.encoding = walked->encoding, .layout = walked->layout, .content = walked->content};
    jumped.encoding->skip_to_row(&jumped, pass->file->order, key->row);
    if (hf_decoder_next(&jumped) && jumped.flat_key.data == walked->flat_key.data)
        return true;
    g_autofree char *row = hf_excerpt(key->row);
    return hf_damaged(error, "the block's row index does not lead to row %s", row);
}

static bool check_block(Pass *pass, HfRange bounds, GError **error) {
    g_autoptr(HfBlock) block =
        hf_file_load_block(pass->file, hf_index_walk_entry(&pass->walk)->extent, HF_BLOCK_DATA, error);
    HfDecoder *decoder = &pass->decoder;
    if (!block || !hf_decoder_start(decoder, pass->file->layout, block->type == HF_BLOCK_ENCODED_DATA,
                                    block->content, error))
        return false;
    note_encoding(pass);
    for (; hf_decoder_next(decoder); pass->verifier->cells++) {
        const HfKey *key = &decoder->cell.key;
        if (!check_order(pass, key, bounds, error) || !check_row_index(pass, key, error))
            return false;
        check_blooms(pass, key);
        pass->verifier->findings->mob_references +=
            hf_tags_find(decoder->cell.tags, HF_TAG_MOB_REFERENCE, &(HfSlice){0});
        hf_key_copy(&pass->previous, key);
        pass->has_previous = true;
    }
    pass->verifier->data_blocks++;
    return hf_decoder_check(decoder, error);
}

/* `fault` is why the walk did not reach a block, or NULL. Returns whether all was well. */
static bool check_position(Pass *pass, GError *fault) {
    HfBounds keys;
    HfRange bounds = {hf_index_walk_key(&pass->walk, &keys.from) ? &keys.from : NULL,
                      hf_index_walk_next_key(&pass->walk, &keys.until) ? &keys.until : NULL};
    if (!fault && check_block(pass, bounds, &fault)) {
        hf_verify_blocks_through(pass->verifier, hf_index_walk_entry(&pass->walk)->extent);
        return true;
    }
    g_autofree char *rows = hf_describe_rows(bounds);
    hf_verifier_report(pass->verifier, fault, hf_index_walk_entry(&pass->walk)->extent, rows);
    pass->has_previous = false;
    return false;
}

static void check_last_key(const Pass *pass) {
    const HfFile *file = pass->file;
    HfKey recorded;
    GError *fault = NULL;
    if (!pass->has_previous || !file->last_key.size ||
        !hf_key_parse(file->layout.keys, file->last_key, &recorded) ||
        hf_slice_equal(recorded.row, pass->previous.key.row))
        return;
    out_of_order("in the row of the file info's last key", &pass->previous.key, &recorded, &fault);
    hf_verifier_report(pass->verifier, fault, (HfExtent){.offset = file->trailer.file_info_offset},
                       "rows unknown");
}

static void check_all_blocks(Pass *pass) {
    HfVerifier *verifier = pass->verifier;
    GError *fault = NULL;
    /* A hostile index can lead to the same faulty block without end, and that is reported only once. */
    uint64_t failures = 0;
    hf_index_walk_seek(&pass->walk, NULL, &fault);
    for (;;) {
        failures += !check_position(pass, g_steal_pointer(&fault));
        if (!hf_index_walk_can_step(&pass->walk, HF_FORWARD) || !hf_verifier_goes_on(verifier) ||
            failures > HF_MAX_FAULTS)
            break;
        hf_index_walk_step(&pass->walk, HF_FORWARD, &fault);
    }
    verifier->saw_all_cells = !failures && hf_verifier_goes_on(verifier);
    if (verifier->saw_all_cells)
        check_last_key(pass);
}

void hf_verify_cells(HfVerifier *verifier) {
    HfFile *file = verifier->file;
    verifier->saw_all_cells = !file->root.count;
    if (verifier->saw_all_cells)
        return;
    Pass pass = {.verifier = verifier, .file = file};
    hf_index_walk_init(&pass.walk, file);
    for (HfBloomKind kind = 0; kind < HF_BLOOM_KINDS; kind++) {
        const HfBloom *bloom = hf_file_has_bloom(file, kind) ? hf_file_bloom(file, kind, NULL) : NULL;
        pass.blooms[kind] = bloom && hf_file_bloom_is_usable(file, bloom) ? bloom : NULL;
    }
    check_all_blocks(&pass);
    hf_index_walk_clear(&pass.walk);
    hf_decoder_clear(&pass.decoder);
    hf_key_copy_clear(&pass.previous);
}
