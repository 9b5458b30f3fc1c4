/* Dates and times in ISO 8601, in the Gregorian calendar however far back or ahead. GLib's ends at the years
 * 1 and 9999, and at microseconds. */
#pragma once

#include "value/value.h"

/* For the four kinds of time. */
void hf_put_time(HfBuffer *out, const HfValue *time);

/* Reads 2024-05-01, or that with a time after T or a space and with up to nine digits of a second, and with
 * or without a Z. A date alone is its midnight. */
bool hf_instant_parse(HfSlice text, int64_t *seconds, uint32_t *nanoseconds);
