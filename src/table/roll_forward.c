#include "table/roll_forward.h"

#include "table/snapshot.h"

/* A region that the snapshot lacks was either gone by then or made later, so one late edit tells which. */
static void keep_later_regions(GPtrArray *others, int64_t taken, GError **fault) {
    for (unsigned i = others->len; i--;) {
        const HfRegionEdits *region = others->pdata[i];
        if (region->last_write_time < taken)
            g_ptr_array_remove_index_fast(others, i);
        else if (region->lock && !*fault)
            *fault = hf_error_extend(region->lock, HF_OFFER_NO_LOGS);
    }
}

static void warn(HfTable *snapshot, const char *text, int64_t time) {
    hf_remark(&snapshot->remarks, HF_REMARK_WARNING, snapshot->path, "%s (at %" PRId64 ")", text, time);
}

bool hf_roll_forward_prepare(HfTable *snapshot, const HfEdits *edits, const HfTableEdits *logged,
                             GPtrArray *others, GError **fault, GError **error) {
    int64_t taken = 0;
    if (!hf_snapshot_read_time(snapshot, &taken, error)) {
        hf_error_require(error);
        return false;
    }
    keep_later_regions(others, taken, fault);
    hf_remark(&snapshot->remarks, HF_REMARK_ROUTINE, snapshot->path,
              "the snapshot is rolled forward with the edits in %u logs", edits->logs.files->len);
    if (edits->until.is_given && edits->until.milliseconds < taken)
        warn(snapshot, "the snapshot may have edits from after -o until, since it was taken later", taken);
    else if (edits->first_write_time > taken)
        warn(snapshot, "edits may be missing, since no log reaches back to when the snapshot was taken",
             taken);
    if (logged && logged->last_load_time >= taken)
        warn(snapshot,
             "cells are missing that are in no log, since files were bulk-loaded after the snapshot",
             logged->last_load_time);
    if (others->len)
        hf_remark(&snapshot->remarks, HF_REMARK_WARNING, snapshot->path,
                  "it takes the edits of regions that were made after it (%u in all); that is right after "
                  "splits and "
                  "merges, but does not show a truncation",
                  others->len);
    return true;
}
