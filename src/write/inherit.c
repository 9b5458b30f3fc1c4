/* The options that would write a file like a given one. */
#include "file/index_walk.h"
#include "format/file_info_text.h"
#include "write/options.h"

/* The trailer does not say which of zstd's two framings a file has. */
static const HfCodec *codec_as_written(HfFile *file) {
    uint8_t start[4];
    bool is_bare = file->format.codec == &hf_codec_zstd && !file->format.key.size &&
                   hf_source_read(file->source, file->format.header_size, sizeof start, start, NULL) &&
                   hf_zstd_is_bare(hf_slice(start, sizeof start));
    return is_bare ? &hf_codec_zstd_hadoop : file->format.codec;
}

static void inherit_encoding(HfWriteOptions *options, HfFile *file) {
    g_autoptr(HfBlock) block = NULL;
    g_auto(HfDecoder) decoder = {0};
    hf_file_first_block(file, &block, &decoder, NULL);
    if (decoder.encoding)
        options->encoding = decoder.encoding;
}

void hf_write_options_inherit_info(HfWriteOptions *options, HfFileInfo *info) {
    HfSlice bloom = hf_file_info_get(info, HF_INFO_BLOOM_TYPE);
    options->bloom = bloom.size ? hf_bloom_type_parse(bloom) : HF_BLOOM_NONE;
    options->bloom_prefix_size = (uint32_t)hf_file_info_number(info, HF_INFO_BLOOM_PARAMETER, 0);
    for (GTreeNode *entry = g_tree_node_first(info); entry; entry = g_tree_node_next(entry)) {
        HfSlice name = hf_slice_of_bytes(g_tree_node_key(entry));
        if (!hf_file_info_is_derived(name))
            hf_file_info_set(options->info, name, hf_slice_of_bytes(g_tree_node_value(entry)));
    }
}

static bool inherit_meta_blocks(HfWriteOptions *options, HfFile *file, bool tolerates_damage,
                                GError **error) {
    for (uint32_t i = 0; i < file->meta_index.count; i++) {
        const HfIndexEntry *entry = &file->meta_index.entries[i];
        if (hf_slice_is(entry->key, HF_BLOOM_HEADER_BLOCK) || hf_slice_is(entry->key, HF_BLOOM_BITS_BLOCK))
            continue;
        g_autoptr(GError) fault = NULL;
        g_autoptr(HfBlock) block = hf_file_load_block(file, entry->extent, HF_BLOCK_META, &fault);
        if (block)
            hf_file_info_set(options->meta_blocks, entry->key, block->content);
        else if (tolerates_damage)
            hf_context_report(file->context, fault);
        else
            return hf_check(fault, error);
    }
    return tolerates_damage || hf_check(file->meta_index_error, error);
}

bool hf_write_options_inherit(HfWriteOptions *options, HfFile *file, bool tolerates_damage, GError **error) {
    if (!hf_check(file->format_error, error))
        return false;
    options->major = file->trailer.major;
    options->minor = file->trailer.minor;
    options->codec = codec_as_written(file);
    options->order = file->order;
    options->layout = file->layout;
    options->master_key = file->master_key;
    /* HBase's own names are left to the writer, which picks one that the version's readers know. */
    if (options->order == HF_ORDER_UNKNOWN || options->layout.keys == HF_KEYS_HUDI)
        options->comparator = g_bytes_ref(file->trailer.comparator);
    inherit_encoding(options, file);
    if (file->info)
        hf_write_options_inherit_info(options, file->info);
    return hf_source_check_served(file->source, error) &&
           inherit_meta_blocks(options, file, tolerates_damage, error);
}
