/* Proposes types from a sample of the rows. The result is for a person to check, and is never used unasked.
 */
#pragma once

#include "record/schema.h"
#include "store/store.h"

enum { HF_GUESS_ROWS = 1000 };

HfSchema *hf_schema_guess(HfStore *store, GError **error);
