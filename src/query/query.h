/* A cursor over what the filters leave of a store. All apply but reverse and limit, which are query/scan.h's.
 */
#pragma once

#include "query/filters.h"
#include "store/store.h"

typedef enum {
    HF_CELLS_AS_FILTERED, /* stored cells, or visible ones if there is a versions filter */
    HF_CELLS_NEWEST,      /* what a Get returns */
    /* As filtered, but fit for a copy that loses their sequence ids. Under NEW_VERSION_BEHAVIOR those decide
     * what a marker hides, so of such a family only the visible Puts are given. */
    HF_CELLS_WITHOUT_WRITE_ORDER,
} HfCellChoice;

typedef struct {
    HfStore *store;
    const HfFilters *filters; /* borrowed */
    HfCellChoice choice;
    HfReadMode mode;
    bool skips_values; /* values that are kept elsewhere need not be fetched */
} HfQuery;

HfCursor *hf_query_cursor(const HfQuery *query);

/* The cells that a client sees among those of `stored`, which it takes over: `versions` a column at most. 0
 * versions are for HF_CELLS_WITHOUT_WRITE_ORDER. */
HfCursor *hf_visible_cursor_new(HfCursor *stored, const HfQuery *query, int64_t versions);

/* The rules of `family`, or those that a lone file has. */
static inline HfFamilyRules hf_store_rules(HfStore *store, HfSlice family) {
    return store->class->rules ? store->class->rules(store, family) : HF_NO_FAMILY_RULES;
}

/* Whether at, undelete and asof leave a stored cell. The last leaves later markers, which still hide what it
 * shows. */
bool hf_query_keeps_time(const HfQuery *query, const HfKey *key);
