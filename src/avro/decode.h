/* Avro's values as ours. */
#pragma once

#include "avro/reader.h"
#include "value/type.h"

/* The detail of such a type is its HfAvroType. */
extern const HfCoding hf_avro_coding;

/* Fails unless the bytes are exactly one sound value. */
bool hf_add_avro(HfValues *values, HfAvroDatum datum);

/* Appends a name such as long, decimal(10,2) or array of string. */
void hf_put_avro_type_name(HfBuffer *out, const HfAvroType *type);
