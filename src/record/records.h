/* Goes through the records of a plan, one at a time and in constant memory. It belongs to one thread at a
 * time. */
#pragma once

#include "query/scan.h"
#include "record/row.h"

typedef struct {
    bool has_record; /* false at the end */
    HfRow row;       /* the record's; hf_records_decode() gives it its values */
    int64_t done;    /* the records before this one; set it before seeking, to resume under a limit */
    int64_t limit;   /* from the filters; it counts records, and may be changed before seeking */

    /* Private. */
    HfScan scan;
} HfRecords;

/* Borrows `plan`. A lookup reads `is_for_points`, which keeps its blocks in the cache. */
void hf_records_init(HfRecords *records, const HfPlan *plan, bool is_for_points);

/* Warns of any values that did not fit. */
void hf_records_clear(HfRecords *records);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfRecords, hf_records_clear)

/* As for an HfScan. If `row` is not empty, it begins there. */
bool hf_records_seek(HfRecords *records, HfRange range, HfSlice row, GError **error);
bool hf_records_next(HfRecords *records, GError **error);

bool hf_records_decode(HfRecords *records, GError **error);
