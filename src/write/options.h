/* How to write a file. The names that hf_write_options_set() takes are the command's flags. */
#pragma once

#include "file/file.h"

#define HF_BYTES_COMPARATOR "org.apache.hadoop.hbase.util.Bytes$ByteArrayComparator"

typedef struct {
    unsigned major, minor;
    const HfCodec *codec;
    const HfEncoding *encoding;
    HfBloomType bloom;
    uint32_t bloom_prefix_size;
    uint64_t block_size, index_block_size, bloom_block_size, memory;
    unsigned threads;
    bool replaces, is_bulkload;

    HfOrder order;
    HfCellLayout layout;
    GBytes *comparator; /* NULL for the usual name of that order */
    HfAesKey master_key;
    HfFileInfo *info, *meta_blocks;
    GPtrArray *splits; /* of GBytes: the rows at which a bulk load is cut */

    /* The cells come from an HFile, so equal keys keep their order, and what HBase once let in is let in
     * again. */
    bool is_copy;

    /* What was asked for outright is refused where it cannot be had; what was only a default gives way. */
    bool has_chosen_encoding, has_chosen_bloom;
} HfWriteOptions;

void hf_write_options_init(HfWriteOptions *options);
void hf_write_options_clear(HfWriteOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfWriteOptions, hf_write_options_clear)

bool hf_write_options_know(const char *name);
bool hf_write_options_set(HfWriteOptions *options, const char *name, const char *value, GError **error);

bool hf_write_options_add_info(HfWriteOptions *options, HfSlice name, HfSlice value, GError **error);
bool hf_write_options_add_meta(HfWriteOptions *options, HfSlice name, HfSlice content, GError **error);

/* Encrypts under the context's master key, if it has one and no other was inherited. */
bool hf_write_options_use_key(HfWriteOptions *options, const HfContext *context, GError **error);

/* Call it last. Refuses, by name, what the version or the comparator cannot hold. */
bool hf_write_options_settle(HfWriteOptions *options, GError **error);

/* Refuses a cell that HBase would, or that the version cannot hold. */
bool hf_write_options_admit(const HfWriteOptions *options, const HfCell *cell, GError **error);

HfSlice hf_write_options_comparator(const HfWriteOptions *options);

/* Takes on all that can be read of the format of `file`. Fails if a meta block cannot, unless
 * `tolerates_damage`. */
bool hf_write_options_inherit(HfWriteOptions *options, HfFile *file, bool tolerates_damage, GError **error);

/* The part of that which the file info gives: the Bloom type and the user's entries. */
void hf_write_options_inherit_info(HfWriteOptions *options, HfFileInfo *info);
