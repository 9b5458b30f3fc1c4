/* Warnings about filters that are valid, but are unlikely to mean what the user wants. */
#pragma once

#include "query/filters.h"
#include "store/store.h"

/* Warns through the store's context. It passes over the filters in `known`, which may be NULL. */
void hf_advise_on_filters(HfStore *store, const HfFilters *filters, const HfFilters *known);
