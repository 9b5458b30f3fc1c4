/* What a file may ask of us. Sizes are checked against these before memory is allocated, since GLib aborts
 * when an allocation fails. doc/limits.md gives the reason for each. */
#pragma once

enum {
    HF_MAX_BLOCK_SIZE = 256 << 20,        /* on disk, decompressed, and with its keys spelled out */
    HF_MAX_LOAD_ON_OPEN_SIZE = 256 << 20, /* the root indexes, file info and Bloom filter headers together */
    HF_MAX_SIDE_FILE_SIZE = 256 << 20,    /* a manifest, descriptor, keystore or dictionary */
    HF_MAX_LINE_SIZE = 256 << 20,         /* of text input */
    HF_MAX_CELL_SIZE = 128 << 20,         /* that we write */
    HF_MAX_LOG_ENTRY_SIZE = 240 << 20, /* decoded; less than a block, since a replayed cell goes into one */
    HF_MAX_LOG_DICTIONARY_SIZE = 256 << 20,
    HF_MAX_LOGGED_STORES = 1000000, /* the tables, regions and families that logs have edits for */
    HF_MAX_LOGGED_FAMILIES = 1000,  /* of one region */
    HF_MAX_RECORD_SIZE = 256 << 20, /* a row's values, stored or decoded */
    HF_MAX_FIELDS = 10000,
    HF_MAX_DECIMAL_DIGITS = 10000, /* written out plainly */
    HF_MAX_AVRO_DEPTH = 100,
    HF_MAX_AVRO_VALUES = 16 << 20, /* in one record */
    HF_MAX_KEY_SIZE = 16 << 20,
    HF_MAX_LISTING_SIZE = 5000000, /* entries of a remote folder */
    HF_MAX_LISTING_PAGES = 100000,
    HF_MAX_INDEX_LEVELS = 16,
    HF_MAX_BLOOM_HASHES = 256,
};
