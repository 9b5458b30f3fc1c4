/* How a Get leaves the column with the empty qualifier, among whose cells the family markers lie.
 *
 * When HBase needs no more Puts of a column, it either steps over the remaining cells unread or seeks. The
 * seek takes care to meet the family markers, and the steps do not: a client is then shown Puts that such a
 * marker should hide. HBase steps if it knows the index's next key, which it learns at each seek and forgets
 * at each new block, and if that key is of a later row. */
#pragma once

#include "format/cell.h"

typedef enum { HF_EXIT_FOR_VERSIONS, HF_EXIT_FOR_MARKER } HfExitReason;

/* Start one as {0} at each column. */
typedef struct {
    enum { HF_EXIT_NONE, HF_EXIT_STEPPING, HF_EXIT_SEEKING } state;
    HfExitReason reason;
    int64_t sought_timestamp;
    bool has_sought;
    uint64_t sought_block;
} HfColumnExit;

/* Call it with a Put after which HBase needs no more of its column. */
static inline void hf_column_exit_begin(HfColumnExit *exit, const HfCell *put, HfExitReason reason) {
    if (put->key.qualifier.size)
        return;
    bool knows_next_key =
        put->row_spread == HF_ROW_LIES_IN_BLOCK ||
        (put->row_spread == HF_ROW_ENDS_IN_BLOCK && exit->has_sought && exit->sought_block == put->block);
    exit->state = knows_next_key ? HF_EXIT_STEPPING : HF_EXIT_SEEKING;
    exit->reason = reason;
    exit->sought_timestamp = put->key.timestamp;
}

/* Call it with every cell. True of one that HBase never looks at. */
static inline bool hf_column_exit_passes(HfColumnExit *exit, const HfCell *cell) {
    if (exit->state == HF_EXIT_NONE)
        return false;
    /* A cluster with visibility labels leaves no column for a marker, so this cell shows that it did not. */
    HfSlice label;
    if (exit->reason == HF_EXIT_FOR_MARKER && hf_tags_find(cell->tags, HF_TAG_VISIBILITY, &label)) {
        exit->state = HF_EXIT_NONE;
        return false;
    }
    if ((exit->state == HF_EXIT_STEPPING && cell->row_spread != HF_ROW_MAY_GO_ON) ||
        cell->key.timestamp == exit->sought_timestamp)
        return true;
    *exit = (HfColumnExit){.has_sought = true, .sought_block = cell->block};
    return false;
}
