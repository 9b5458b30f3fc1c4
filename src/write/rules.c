/* What a file can hold, and what HBase would refuse. */
#include "base/limits.h"
#include "base/text.h"
#include "write/options.h"

static bool settle_encoding(HfWriteOptions *options, GError **error) {
    const char *name = options->encoding->name;
    bool is_raw = options->layout.keys == HF_KEYS_RAW;
    if (options->encoding != &hf_encoding_none && (options->major == 1 || is_raw)) {
        options->encoding = &hf_encoding_none;
        if (options->has_chosen_encoding)
            return hf_invalid(error, "%s cannot hold the encoding %s",
                              is_raw ? "a file of raw keys" : "version 1", name);
    }
    if (options->encoding->put)
        return true;
    options->encoding = &hf_encoding_fast_diff;
    return !options->has_chosen_encoding ||
           hf_invalid(error, "the encoding %s can be read but not written; HBase 2 dropped it", name);
}

static bool settle_bloom(HfWriteOptions *options, GError **error) {
    const char *name = hf_bloom_type_name(options->bloom);
    if (options->bloom != HF_BLOOM_NONE && options->layout.keys == HF_KEYS_RAW) {
        options->bloom = HF_BLOOM_NONE;
        return !options->has_chosen_bloom ||
               hf_invalid(error, "a file of raw keys cannot hold a Bloom filter");
    }
    if (options->bloom == HF_BLOOM_UNKNOWN || (options->bloom == HF_BLOOM_ROW_PREFIX && options->major < 3)) {
        options->bloom = HF_BLOOM_ROW;
        return !options->has_chosen_bloom ||
               hf_invalid(error, "version %u cannot hold a Bloom filter of type %s", options->major, name);
    }
    return true;
}

bool hf_write_options_settle(HfWriteOptions *options, GError **error) {
    options->layout.has_tag_dictionary = false;
    options->layout.has_tags &= options->major > 2;
    options->layout.has_sequence_ids &= options->major > 1;
    if (options->master_key.size && options->major < 3)
        return hf_invalid(error, "version %u cannot hold encryption", options->major);
    if (options->splits->len && !options->is_bulkload)
        return hf_invalid(error, "--splits needs --bulkload");
    if (options->is_bulkload && (options->layout.keys == HF_KEYS_RAW || options->order == HF_ORDER_UNKNOWN))
        return hf_invalid(error, "HBase cannot bulk-load files with this comparator");
    return hf_codec_check(options->codec, error) && settle_encoding(options, error) &&
           settle_bloom(options, error);
}

/* A family's name is also a folder's, in HBase and in a bulk load. */
static bool admit_family(const HfWriteOptions *options, HfSlice family, GError **error) {
    bool is_legal = family.size ? family.data[0] != '.' && !hf_slice_is(family, "recovered.edits")
                                : !options->is_bulkload;
    for (size_t i = 0; i < family.size; i++)
        is_legal &= family.data[i] >= 0x20 && family.data[i] != 0x7F && family.data[i] != ':' &&
                    family.data[i] != '/' && family.data[i] != '\\';
    if (is_legal || (options->is_copy && !options->is_bulkload))
        return true;
    g_autofree char *shown = hf_excerpt(family);
    return hf_invalid(error,
                      "HBase refuses the family name %s: it must not be empty, begin with a dot, or hold a "
                      "colon, slash or control byte",
                      shown);
}

static bool admit_key(const HfWriteOptions *options, const HfKey *key, GError **error) {
    if (options->layout.keys == HF_KEYS_RAW)
        return (!key->family.size && !key->qualifier.size && !key->timestamp && key->type == HF_PUT) ||
               hf_invalid(error, "a raw key is a row alone: family and qualifier must be empty, the "
                                 "timestamp 0 and the type Put");
    if (key->row.size > HF_MAX_ROW_SIZE)
        return hf_invalid(error, "the row has %zu bytes, and HBase allows %d", key->row.size,
                          HF_MAX_ROW_SIZE);
    if (key->family.size > HF_MAX_FAMILY_SIZE)
        return hf_invalid(error, "the family has %zu bytes, and HBase allows %d", key->family.size,
                          HF_MAX_FAMILY_SIZE);
    if (key->type != HF_PUT && !hf_type_is_marker(key->type))
        return hf_invalid(error,
                          "the type must be Put, Delete, DeleteColumn, DeleteFamily or DeleteFamilyVersion");
    if (key->timestamp < 0 && !options->is_copy)
        return hf_invalid(error, "the timestamp is negative, which HBase refuses");
    return admit_family(options, key->family, error);
}

static bool admit_extras(const HfWriteOptions *options, const HfCell *cell, GError **error) {
    if (cell->tags.size && options->major < 3)
        return hf_invalid(error, "version %u cannot hold tags; --drop tags leaves them out", options->major);
    if (cell->tags.size > UINT16_MAX || (cell->tags.size && !hf_tags_are_valid(cell->tags)))
        return hf_invalid(error, "the tags are malformed, or over the %d bytes that HBase allows",
                          UINT16_MAX);
    if (cell->sequence_id && options->major == 1)
        return hf_invalid(error, "version 1 cannot hold sequence ids; --drop sequence-ids leaves them out");
    return cell->sequence_id >= 0 || options->is_copy || hf_invalid(error, "the sequence id is negative");
}

bool hf_write_options_admit(const HfWriteOptions *options, const HfCell *cell, GError **error) {
    if (!cell->key.row.size && !options->is_copy)
        return hf_invalid(error, "the row is empty, which HBase refuses");
    if (hf_key_size(&cell->key) > HF_MAX_KEY_SIZE)
        return hf_invalid(error, "the key is over the key size limit of %d bytes", HF_MAX_KEY_SIZE);
    if (cell->value.size > HF_MAX_CELL_SIZE)
        return hf_invalid(error, "the value is over the cell size limit of %d bytes", HF_MAX_CELL_SIZE);
    return admit_key(options, &cell->key, error) && admit_extras(options, cell, error);
}
