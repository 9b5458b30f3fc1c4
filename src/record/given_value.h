/* A value that a user or a catalog gives as text. */
#pragma once

#include "record/schema.h"

/* Reads a value as records.csv writes it. Sets `usual` to the text that the field gives for that value, and
 * `stored` to its bytes, which stay empty for NULL and where they cannot be known. */
bool hf_field_read_value(const HfField *field, HfSlice text, HfBuffer *usual, HfBuffer *stored,
                         GError **error);
