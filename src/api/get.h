/* One value, for readers and for sources. */
#pragma once

#include "api/api.h"
#include "query/query.h"

/* Only the row and column of `key` count. */
hfile_status hf_api_get(HfStore *store, const HfFilters *filters, const hfile_key *key, hfile_bytes *value);
