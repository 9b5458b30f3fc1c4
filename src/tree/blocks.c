/* blocks/. A block's folder has its HfStoredBlock as its key. */
#include "base/limits.h"
#include "base/text.h"
#include "file/stored_block.h"
#include "format/cell_text.h"
#include "tree/branches.h"

static HfStoredBlock stored_block_of(const HfNode *folder) {
    HfStoredBlock stored;
    memcpy(&stored, folder->key, sizeof stored);
    return stored;
}

static HfBlock *load(const HfNode *folder, GError **error) {
    HfStoredBlock stored = stored_block_of(folder);
    return hf_file_block(hf_node_file(folder), stored.extent, stored.type, HF_READ_POINTS, error);
}

/* Needs no codec or key, so that it can vouch for a file that cannot be read. */
static bool put_verdict(HfBuffer *out, HfFile *file, const HfStoredBlock *stored, GError **error) {
    g_auto(HfBuffer) raw = {0};
    g_autoptr(GError) fault = NULL;
    HfBlockHeader header;
    if (!hf_source_append(file->source, stored->extent.offset,
                          stored->has_sound_header ? stored->extent.size
                                                   : MIN(stored->extent.size, HF_HEADER_SIZE),
                          &raw, error))
        return false;
    if (hf_block_header_parse(file->format.header_size, hf_buffer_slice(&raw), &header, &fault) &&
        (stored->has_sound_header || hf_damaged(&fault, "the block runs into the trailer")) &&
        hf_block_check_sums(&header, hf_buffer_slice(&raw), &fault))
        hf_put_format(out, "checksum %s\n", header.checksum_type == HF_CHECKSUM_NONE ? "none" : "ok");
    else
        hf_put_format(out, "checksum bad: %s\n", fault->message);
    return true;
}

static void put_fields(HfBuffer *out, const HfFile *file, const HfBlockHeader *header) {
    if (header->type != HF_BLOCK_UNKNOWN)
        hf_put_format(out, "magic %s\n", hf_block_magic(header->type));
    hf_put_format(out, "on_disk_size %" PRIu64 "\nuncompressed_size %u\nprevious_offset %" PRId64 "\n",
                  header->size - file->format.header_size, header->plain_size, header->previous_offset);
    if (file->format.header_size == HF_HEADER_SIZE)
        hf_put_format(out, "checksum_type %s\nbytes_per_checksum %u\non_disk_data_size %u\n",
                      hf_checksum_name(header->checksum_type), header->bytes_per_checksum, header->data_size);
}

static bool render_header(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    HfStoredBlock stored = stored_block_of(node->parent);
    hf_put_format(out, "type %s\noffset %" PRIu64 "\nsize %" PRIu64 "\n", hf_block_type_name(stored.type),
                  stored.extent.offset, stored.extent.size);
    if (file->format.header_size) {
        put_fields(out, file, &stored.header);
        return put_verdict(out, file, &stored, error);
    }
    hf_put_format(out, "uncompressed_size %" PRIu64 "\nchecksum none\n",
                  stored.extent.plain_size ? stored.extent.plain_size : stored.extent.size);
    return true;
}

static bool read_raw(HfNode *node, uint64_t offset, size_t size, HfBuffer *out, GError **error) {
    return hf_source_append(hf_node_file(node)->source, stored_block_of(node->parent).extent.offset + offset,
                            size, out, error);
}

static bool render_data(HfNode *node, HfBuffer *out, GError **error) {
    g_autoptr(HfBlock) block = load(node->parent, error);
    if (block)
        hf_put(out, block->content);
    return block != NULL;
}

static bool put_cells(HfBuffer *out, const HfFile *file, const HfBlock *block, GError **error) {
    g_auto(HfDecoder) decoder = {0};
    if (!hf_decoder_start(&decoder, file->layout, block->type == HF_BLOCK_ENCODED_DATA, block->content,
                          error))
        return false;
    while (hf_decoder_next(&decoder)) {
        hf_put_cell(out, HF_TEXT_TSV, &decoder.cell);
        if (out->size > HF_MAX_BLOCK_SIZE)
            return hf_fail(
                error, HF_ERROR_UNSUPPORTED,
                "as text, the block is over the block size limit of %d bytes; read its rows from scan/",
                HF_MAX_BLOCK_SIZE);
    }
    return hf_decoder_check(&decoder, error);
}

static bool render_cells(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    g_autoptr(HfBlock) block = load(node->parent, error);
    return block && hf_check(file->info_error, error) &&
           (put_cells(out, file, block, error) || hf_file_fail_at(file, block->offset, error));
}

static const HfNodeClass header_class = {.render = render_header}, raw_class = {.read = read_raw},
                         data_class = {.render = render_data}, cells_class = {.render = render_cells};

static const char *const part_names[] = {"header", "raw", "data", "cells.tsv"};
enum { HEADER, RAW, DATA, CELLS };

/* NULL if this block has no such part. */
static HfNode *part_node_new(HfNode *folder, size_t part) {
    HfStoredBlock stored = stored_block_of(folder);
    if (part == HEADER)
        return hf_node_new(&header_class, folder, 0, HF_EMPTY);
    if (part == CELLS)
        return hf_block_is_data(stored.type) ? hf_node_new(&cells_class, folder, 0, HF_EMPTY) : NULL;
    if (part == DATA && hf_stored_block_is_packed(hf_node_file(folder), &stored))
        return hf_node_new(&data_class, folder, 0, HF_EMPTY);
    HfNode *raw = hf_node_new(&raw_class, folder, 0, HF_EMPTY);
    raw->size = stored.extent.size;
    return raw;
}

static HfNode *lookup_part(HfNode *folder, HfSlice name, GError **error) {
    HfNode *node = NULL;
    for (size_t part = 0; part < G_N_ELEMENTS(part_names); part++)
        if (hf_slice_is(name, part_names[part]))
            node = part_node_new(folder, part);
    return node ? node : hf_node_not_found(error);
}

static bool list_parts(HfNode *folder, HfLister *lister, G_GNUC_UNUSED GError **error) {
    for (size_t part = 0; part < G_N_ELEMENTS(part_names); part++) {
        HfNode *node = part_node_new(folder, part);
        if (node && !hf_lister_add(lister, part_names[part], node, HF_EMPTY))
            break;
    }
    return true;
}

static const HfNodeClass block_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_part, .list = list_parts};

static HfNode *block_node_new(HfNode *folder, const HfStoredBlock *stored) {
    return hf_node_new(&block_class, folder, 0, hf_slice(stored, sizeof *stored));
}

static HfNode *lookup_block(HfNode *folder, HfSlice name, GError **error) {
    size_t dot = hf_slice_find(name, '.');
    uint64_t offset = 0;
    HfStoredBlock stored;
    if (!hf_parse_offset(hf_slice_head(name, dot), &offset))
        return hf_node_not_found(error);
    if (!hf_file_find_stored_block(hf_node_file(folder), offset, &stored, error))
        return NULL;
    return hf_slice_is(hf_slice_skip(name, dot + 1), hf_block_type_name(stored.type))
               ? block_node_new(folder, &stored)
               : hf_node_not_found(error);
}

static bool list_blocks(HfNode *folder, HfLister *lister, GError **error) {
    HfFile *file = hf_node_file(folder);
    g_auto(HfBuffer) name = {0};
    HfStoredBlock stored;
    for (uint64_t offset = hf_lister_resume_number(lister); offset < file->trailer.offset;
         offset += stored.extent.size) {
        if (!hf_file_stored_block_at(file, offset, &stored, error))
            return false;
        name.size = 0;
        hf_put_offset(&name, offset);
        hf_put_format(&name, ".%s", hf_block_type_name(stored.type));
        if (!hf_lister_add_numbered(lister, hf_buffer_text(&name), block_node_new(folder, &stored), offset))
            break;
    }
    return true;
}

const HfNodeClass hf_blocks_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_block, .list = list_blocks};
