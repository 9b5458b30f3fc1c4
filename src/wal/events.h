/* The markers that a log has among its cells: flushes, compactions, bulk loads, and regions that open and
 * close. */
#pragma once

#include "format/cell.h"

/* Appends what a marker says as the members of a JSON object, beginning with "type". One that cannot be
 * decoded has the type "other", and its qualifier and value. */
void hf_put_event_members(HfBuffer *out, const HfCell *marker);

bool hf_event_is_bulk_load(const HfCell *marker);
