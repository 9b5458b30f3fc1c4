/* Numbers, sizes and times as people write them in options and filters. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

/* Decimal digits with an optional minus, and nothing else. */
bool hf_parse_integer(HfSlice text, int64_t *value);

/* A count of bytes, with an optional K, M, G or T for a power of 1024. */
bool hf_parse_size(HfSlice text, uint64_t *size, GError **error);

/* Milliseconds since 1970, or ISO 8601: UTC unless it says otherwise, and a date alone is its first
 * millisecond. */
bool hf_parse_time(HfSlice text, int64_t *milliseconds, GError **error);

/* A warning, which the caller frees, if the time that `name` gives is plainly in seconds. Otherwise NULL. */
char *hf_doubt_time(const char *name, int64_t milliseconds);
