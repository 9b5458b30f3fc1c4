/* Encodes a value again under another version of its schema. */
#pragma once

#include "avro/reader.h"

/* Fields and branches are matched by name. It fails where that would lose a field, or where a new one has no
 * default that is null, a boolean or an integer. */
bool hf_avro_convert(HfAvroDatum datum, const HfAvroType *type, HfBuffer *out);
