/* Tells whole cells from noise, and so one layout from another. */
#include "salvage/salvage.h"

static bool is_plausible(const HfKey *key) {
    return key->type == HF_PUT || hf_type_is_marker(key->type);
}

/* With no trailer the order is not known either, and any of HBase's will do. */
static bool may_follow(const HfSalvage *salvage, const HfKey *earlier, const HfKey *later) {
    if (salvage->file)
        return salvage->file->order == HF_ORDER_UNKNOWN ||
               hf_key_compare(salvage->file->order, earlier, later) <= 0;
    return hf_key_compare(HF_ORDER_BYTES, earlier, later) <= 0 ||
           hf_key_compare(HF_ORDER_META, earlier, later) <= 0;
}

static bool fits(HfSalvage *salvage, HfCellLayout layout, const HfFoundBlock *block, HfSlice content) {
    HfDecoder *decoder = &salvage->decoder;
    g_auto(HfKeyCopy) previous = {0};
    bool has_previous = false;
    if (!hf_decoder_start(decoder, layout, block->header.type == HF_BLOCK_ENCODED_DATA, content, NULL))
        return false;
    for (; hf_decoder_next(decoder); has_previous = true) {
        const HfKey *key = &decoder->cell.key;
        if (!decoder->flat_key.size || !is_plausible(key) ||
            (has_previous &&
             !(may_follow(salvage, &previous.key, key) && hf_slice_equal(previous.key.family, key->family))))
            return false;
        hf_key_copy(&previous, key);
    }
    return has_previous && hf_decoder_check(decoder, NULL);
}

bool hf_salvage_fit_layout(HfSalvage *salvage, const HfFoundBlock *block, HfSlice content) {
    /* Likeliest first. Where two fit, as an empty run of tags and a sequence id of 0 can, they give the same
     * cells. */
    static const HfCellLayout layouts[] = {
        {.has_sequence_ids = true},
        {.has_tags = true, .has_sequence_ids = true},
        {0},
        {.has_tags = true},
        {.has_tags = true, .has_tag_dictionary = true, .has_sequence_ids = true},
        {.has_tags = true, .has_tag_dictionary = true},
    };
    if (fits(salvage, salvage->layout, block, content)) {
        /* A prefix tree says for itself what it holds, and so fits every layout. */
        if (!salvage->is_layout_known && salvage->decoder.encoding == &hf_encoding_prefix_tree)
            salvage->layout.has_sequence_ids = salvage->layout.has_tags = true;
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(layouts) && !salvage->is_layout_known && salvage->found; i++) {
        HfCellLayout layout = layouts[i];
        layout.keys = salvage->layout.keys;
        if (fits(salvage, layout, block, content)) {
            salvage->layout = layout;
            return true;
        }
    }
    return false;
}
