/* Turns the differences between two stores into the cells that make the second show the first one's values.
 */
#pragma once

#include "store/store.h"

/* Set the first four, and leave the rest 0. One thread uses it. */
typedef struct {
    HfStore *target;
    int64_t timestamp;
    HfCellSink *sink;
    void *data;

    uint64_t puts, markers;
    uint64_t raised; /* the cells that needed a later timestamp, to come after one of the target's */

    /* Private. */
    HfCursor *stored;
    HfBuffer tags;
} HfUndo;

void hf_undo_clear(HfUndo *undo);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfUndo, hf_undo_clear)

/* An HfDifferenceSink for an HfUndo, of the newest versions alone. */
bool hf_undo_add(void *undo, const HfCell *wanted, const HfCell *present, GError **error);
