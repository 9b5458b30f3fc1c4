/* where=: choosing rows by the values of their key fields. */
#pragma once

#include "query/filters.h"
#include "record/schema.h"
#include "store/store.h"

/* These narrow filters->rows, which then borrows `schema`. */

/* `condition` is FIELD=VALUE, given as bytes and not escaped. */
bool hf_where_add(HfFilters *filters, const HfStore *store, const HfSchema *schema, HfSlice condition,
                  GError **error);

/* By what the schema itself requires of the key, as a view or a tenant does. */
void hf_where_add_required(HfFilters *filters, const HfStore *store, const HfSchema *schema);
