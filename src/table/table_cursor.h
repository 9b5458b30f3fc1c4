/* Runs through the spans in turn. Only the regions that a range touches are opened. */
#pragma once

#include "table/table.h"

HfCursor *hf_table_cursor(HfStore *store, const HfSelection *selection);

/* Merges the regions of a span. It is up to the caller to keep within span->range. */
HfCursor *hf_span_cursor(const HfSpan *span, HfOrder order, const HfSelection *selection, GError **error);
