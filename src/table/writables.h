/* What HBase stored as Hadoop Writables before release 0.96. Each function appends the same facts as the
 * Protocol Buffers message that replaced it, and fails `in` if it is malformed. */
#pragma once

#include "base/buffer.h"
#include "base/reader.h"

void hf_translate_schema(HfReader *in, HfBuffer *schema);

/* Up to release 0.90, a region carries its table's schema. Otherwise `schema` stays as it is. */
void hf_translate_region_info(HfReader *in, HfBuffer *info, HfBuffer *schema);
