/* The parts of a row key. */
#pragma once

#include "record/schema.h"

/* Sets one of `parts` for each of schema->key. Returns how many of them are sound, which is all of them only
 * if nothing is wrong with the key. */
unsigned hf_key_split(const HfSchema *schema, HfSlice row, HfSlice *parts);

/* The byte that follows a part with a value, unless it ends the key; -1 if none does. */
int hf_key_part_separator(const HfSchema *schema, const HfField *field);
