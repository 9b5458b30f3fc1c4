/* Decimals and times as Arrow stores them. These fail where that would round, or overflow. */
#pragma once

#include "arrow/shape.h"
#include "value/decimal.h"

/* Appends leaf.width bytes. */
bool hf_put_arrow_decimal(HfBuffer *out, HfDecimal decimal, HfLeaf leaf);

bool hf_arrow_time(const HfValue *time, unsigned unit_digits, int64_t *units);
