/* The ways in which a log holds its cells: plain, with dictionaries and packed values, or encrypted. Whatever
 * is wrong with one stops the feed. */
#pragma once

#include "codec/cipher.h"
#include "codec/codec.h"
#include "wal/dictionary.h"
#include "wal/entry.h"
#include "wal/feed.h"

typedef enum {
    HF_REGION_NAMES,
    HF_TABLE_NAMES,
    HF_ROW_NAMES,
    HF_FAMILY_NAMES,
    HF_QUALIFIER_NAMES,
    HF_TAG_NAMES,
    HF_NAME_KINDS,
} HfNameKind;

/* What a log's header says. */
typedef struct {
    bool is_sequence_file; /* as before HBase 0.96 */
    bool has_dictionaries, has_tag_dictionary;
    bool is_encrypted, is_phoenix;
    const HfCodec *value_codec; /* NULL if values are not packed */
    HfBuffer writer;            /* its class name; empty in old logs */
} HfWalFormat;

/* Start one as {0}, fill in the format and the key, and call hf_cell_codec_start(). */
typedef struct {
    HfWalFormat format;
    HfAesKey key; /* none if it is missing */

    /* Private. */
    HfDictionary dictionaries[HF_NAME_KINDS];
    HfBuffer value, tags;
    HfSecret plain;
} HfCellCodec;

void hf_cell_codec_start(HfCellCodec *codec, bool is_of_one_region);
void hf_cell_codec_clear(HfCellCodec *codec);

/* A name of a log with dictionaries. It is valid until the next of its kind. */
HfSlice hf_cell_codec_name(HfCellCodec *codec, HfFeed *feed, HfNameKind kind);

/* Adds `count` cells to `entry`, whose sequence id they take. */
void hf_cell_codec_read(HfCellCodec *codec, HfFeed *feed, uint64_t count, HfWalEntry *entry);
