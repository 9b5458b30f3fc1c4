/* Rescues the cells of every sound block of a file, using as much of its trailer, file info and index as is
 * left. */
#pragma once

#include "salvage/survey.h"
#include "write/options.h"

typedef struct {
    uint64_t cells, blocks;
    GPtrArray *losses; /* a line of text for each range of rows that may have had more cells */

    /* Private. */
    HfContext *context;
    HfSource *source;
    HfFile *file;  /* NULL if there is no trailer */
    GArray *found; /* NULL in version 1 */
    HfBlockFormat format;
    HfFileInfo *info;
    HfCellLayout layout;
    bool is_layout_known;
    HfDecoder decoder;

    uint64_t moved_blocks;

    /* Where the last sound data block was, in the file as it was written. */
    HfCellSink *sink;
    void *sink_data;
    int64_t last_offset;
    uint64_t last_end;
    uint64_t bytes_after_last; /* in the source */
    bool has_gap;
    HfKeyCopy last_key;
} HfSalvage;

/* Fails if there is no sound data block at all, or a key or codec is missing. */
HfSalvage *hf_salvage_new(HfContext *context, const char *path, GError **error);
void hf_salvage_free(HfSalvage *salvage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfSalvage, hf_salvage_free)

/* Gives `options` what is known of the file's format. */
bool hf_salvage_inherit(HfSalvage *salvage, HfWriteOptions *options, GError **error);

bool hf_salvage_run(HfSalvage *salvage, HfCellSink *sink, void *data, GError **error);

/* The rest is shared by the parts. */

/* Whether the content is whole cells, in salvage->layout or, if that is only a guess, in a better one that it
 * adopts. */
bool hf_salvage_fit_layout(HfSalvage *salvage, const HfFoundBlock *block, HfSlice content);

/* Emits a data block's cells if they are whole, and otherwise notes a gap. */
bool hf_salvage_take(HfSalvage *salvage, const HfFoundBlock *block, HfSlice content, GError **error);

/* Whether the file begins as one of version 1 does. */
bool hf_salvage_begins_flat(HfSource *source);

/* Version 1. Sets `*is_complete` if it came to the end of the data blocks. */
bool hf_salvage_flat_blocks(HfSalvage *salvage, bool *is_complete, GError **error);
