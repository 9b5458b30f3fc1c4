/* Room for what is worked out from a source and may be as large as it. It is in memory while the budget
 * allows, and beyond that in one nameless file in the temporary folder, which no crash can leave behind. */
#pragma once

#include "base/budget.h"
#include "io/source.h"

typedef struct HfScratch HfScratch;

/* Borrows `budget`. If `is_secret`, what goes to the disk is encrypted under a key that is never stored. Any
 * thread may use it. */
HfScratch *hf_scratch_new(HfBudget *budget, bool is_secret);
void hf_scratch_free(HfScratch *scratch);

/* An empty source, which one thread appends to before any reads it. `name` is for messages. */
HfSource *hf_scratch_source_new(HfScratch *scratch, const char *name);

/* It keeps a few bytes for each call, so give it large pieces. A full disk is HF_ERROR_UNAVAILABLE. */
bool hf_scratch_append(HfSource *source, HfSlice bytes, GError **error);
