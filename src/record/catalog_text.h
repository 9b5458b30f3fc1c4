/* A schema as a catalog file, which gives the same records when it is read again. */
#pragma once

#include "record/schema.h"

/* `more_fields` follow the schema's own, and may be NULL. */
void hf_put_catalog_file(HfBuffer *out, const HfSchema *schema, const GPtrArray *more_fields);
