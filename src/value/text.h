/* Values as text. doc/records.md has the conventions. */
#pragma once

#include "value/value.h"

/* These append the value at `number`, and return the number of the one after it and all that is in it. */

size_t hf_put_value_json(HfBuffer *out, const HfValues *values, size_t number);

/* As JSON, but with no quotes or escapes unless it is a list or an object. NULL is nothing. */
size_t hf_put_value_text(HfBuffer *out, const HfValues *values, size_t number);

/* The rest read such text, and give the form in which HBase's Bytes would store it. */

bool hf_text_to_boolean(HfSlice text, bool *truth);

/* It must fit in `width` bytes, with a sign. */
bool hf_text_to_integer(HfSlice text, size_t width, int64_t *integer);

/* The bits of a float if `width` is 4, and else of a double. */
bool hf_text_to_ieee754(HfSlice text, size_t width, uint64_t *bits);

/* `*nanoseconds` are those within the millisecond. */
bool hf_text_to_milliseconds(HfSlice text, int64_t *milliseconds, uint32_t *nanoseconds);

bool hf_text_to_binary(HfSlice base64, HfBuffer *out);
