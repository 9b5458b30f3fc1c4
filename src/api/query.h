/* The terms of an hfile_query. */
#pragma once

#include "api/source.h"
#include "query/filters.h"

/* Adds one to the filters of a source that is a store. */
bool hf_api_add_term(const hfile_source *source, HfFilters *filters, HfSlice term, GError **error);
bool hf_api_add_terms(const hfile_source *source, HfFilters *filters, hfile_query query, GError **error);
