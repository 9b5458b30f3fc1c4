/* The keys in a Hudi log's delete block. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

typedef bool HfHudiKeySink(void *data, HfSlice key, GError **error);

bool hf_hudi_deletes_read(HfSlice content, HfHudiKeySink *sink, void *data, GError **error);
