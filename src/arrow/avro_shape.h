/* Avro's types as Arrow's. */
#pragma once

#include "arrow/shape.h"
#include "avro/schema.h"

/* Adds a child to `parent`. It fails for a type that holds itself, or is too large. */
bool hf_shape_add_avro(HfShape *parent, const char *name, const HfAvroType *type, GError **error);
