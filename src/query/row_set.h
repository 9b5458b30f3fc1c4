/* Rows that a layer above has chosen by what their keys mean. Any thread may use a set. */
#pragma once

#include "base/lock.h"
#include "cursor/cursor.h"

typedef struct HfRowSet HfRowSet;

struct HfRowSet {
    HfReferences references;
    const HfRange *ranges; /* of whole rows, in order and apart; no row outside them is in the set */
    unsigned range_count;
    bool (*has)(const HfRowSet *set, HfSlice row);
    void (*free)(HfRowSet *set);
};

/* These two take NULL as well. */
HfRowSet *hf_row_set_ref(HfRowSet *set);
void hf_row_set_unref(HfRowSet *set);

/* Takes over `inner`, and borrows `set`. It reads nothing outside the ranges. */
HfCursor *hf_row_set_cursor_new(HfCursor *inner, const HfRowSet *set);
