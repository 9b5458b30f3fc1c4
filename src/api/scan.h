/* A scan of a store or of a log. */
#pragma once

#include "api/source.h"
#include "format/cell_text.h"

hfile_scan *hf_api_scan_new(hfile_source *source, hfile_query query, GError **error);

/* Sets `*cell`, which lasts until the next call, or to NULL at the end. */
bool hf_api_scan_next(hfile_scan *scan, const HfCell **cell, GError **error);

/* Instead of that: appends whole lines, about `wanted` bytes, and nothing only at the end. */
bool hf_api_scan_fill(hfile_scan *scan, HfTextFormat format, HfBuffer *out, size_t wanted, GError **error);
