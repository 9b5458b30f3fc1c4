/* HBase's OrderedBytes. A value's first byte gives its type and its order, and it shows its own end. */
#pragma once

#include "value/value.h"

/* How many of `bytes` the first value takes; more than there are if it is cut short or of no known type. */
size_t hf_ordered_size(HfSlice bytes);

/* `bytes` are one value, as hf_ordered_size() measures it. */
bool hf_add_ordered(HfValues *values, HfSlice bytes);
