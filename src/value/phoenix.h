/* Phoenix's types. Most are stored so that their bytes sort as their values do. */
#pragma once

#include "value/type.h"

extern const HfCoding hf_phoenix_codings[];

/* Sets the coding of `type`, and whether it is an array, from the catalog's DATA_TYPE. */
bool hf_phoenix_type_of_code(int64_t code, HfType *type);
