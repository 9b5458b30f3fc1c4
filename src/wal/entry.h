/* An entry of a log: the cells that one region took in one step. */
#pragma once

#include "cursor/cell_batch.h"

/* Start one as {0}. */
typedef struct {
    uint64_t offset;
    HfBuffer table;  /* NAME or NAMESPACE:NAME; a NUL follows this and the region */
    HfBuffer region; /* as its folder is named */
    int64_t sequence_id, write_time;
    HfBuffer cells;         /* a batch, in the order of writing */
    uint64_t locked_cells;  /* these are missing from the batch, since the key is */
    uint64_t index_updates; /* and so are these, which Phoenix logs for its index tables */
} HfWalEntry;

static inline void hf_wal_entry_clear(HfWalEntry *entry) {
    hf_buffer_clear(&entry->table);
    hf_buffer_clear(&entry->region);
    hf_buffer_clear(&entry->cells);
}

/* Reads the cell at `*position`, which starts at 0, and moves that on. False past the last. */
static inline bool hf_wal_entry_next(const HfWalEntry *entry, size_t *position, HfCell *cell) {
    if (*position == entry->cells.size)
        return false;
    *position = hf_batch_read(&entry->cells, *position, cell);
    return true;
}

/* Whether it records an event in the region's life, and is no cell of the table. */
static inline bool hf_cell_is_event(const HfCell *cell) {
    return hf_slice_is(cell->key.family, "METAFAMILY");
}
