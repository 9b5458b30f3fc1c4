/* A question to a store: which of its cells, through which filters. */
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
    HfStore *store;           /* borrowed */
    const HfFilters *filters; /* borrowed */
    HfCellChoice choice;
    HfReadMode mode;
    bool skips_values; /* values that would take work to fetch or to keep need not be given */
} HfQuery;

/* Which of the store's files the answer can depend on. It borrows from the filters. */
HfSelection hf_query_selection(const HfQuery *query);

/* Whether at, undelete and asof leave a stored cell. The last leaves later markers, which still hide what it
 * shows. */
bool hf_query_keeps_time(const HfQuery *query, const HfKey *key);
