/* Chooses a store's schema: the first of its sources that applies. */
#pragma once

#include "record/schema.h"
#include "store/store.h"

/* If the store `is_one_of_many` in a mount, settings that are meant for another table pass it by. The
 * schema's warnings have not been given yet. */
HfSchema *hf_schema_of_store(HfStore *store, bool is_one_of_many, GError **error);

void hf_schema_give_warnings(const HfSchema *schema, HfContext *context);

/* Fails if -o schema or -o type is malformed, so that this is known before a mount is made. */
bool hf_schema_check_settings(HfContext *context, GError **error);
