/* How Hudi makes one record of its metadata table from an older and a newer with the same key. */
#pragma once

#include "avro/reader.h"

/* Whether this is the schema of a metadata table. */
bool hf_hudi_is_metadata(const HfAvroType *type);

/* Whether a record only says that its key is gone. */
bool hf_hudi_is_tombstone(HfAvroDatum record);

/* Both are of one type, and neither is a tombstone. It fails if they are malformed, or do not go together. */
bool hf_hudi_combine(HfAvroDatum older, HfAvroDatum newer, HfBuffer *out);
