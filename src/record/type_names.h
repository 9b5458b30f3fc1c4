/* Types as a catalog file names them. */
#pragma once

#include "base/error.h"
#include "value/type.h"

/* The inverse of hf_put_type_name(). It also takes Spark's names for the same types. */
bool hf_type_parse_name(const char *name, bool is_phoenix, HfType *type, GError **error);
