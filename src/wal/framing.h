/* The two kinds of log file, each in a file of its own. Whatever is wrong with one stops the feed. */
#pragma once

#include "wal/cell_codec.h"

enum { HF_SYNC_MARK_SIZE = 16, HF_ENTRY_SIGN_SIZE = 1024 };

/* What a framing works on. */
typedef struct {
    HfFeed feed;
    HfCellCodec codec;
    HfBuffer wrapped_key;
    uint8_t sync_mark[HF_SYNC_MARK_SIZE];
    bool has_trailer; /* the feed ends where it begins */
} HfWalParser;

typedef struct {
    const char *start; /* the bytes that each such file begins with */
    const char *end;   /* and ends with, once it is closed; NULL if there are none */
    size_t end_size;

    /* Reads what follows `start`, and sets the codec's format. */
    void (*read_header)(HfWalParser *parser);

    /* False if what came was no entry. */
    bool (*read_entry)(HfWalParser *parser, HfWalEntry *entry);

    /* Whether something in `bytes` plainly begins an entry. That takes HF_ENTRY_SIGN_SIZE bytes at most. */
    bool (*has_entry_sign)(const HfWalParser *parser, HfSlice bytes);
} HfWalFraming;

extern const HfWalFraming hf_protobuf_framing, hf_sequence_file_framing;
