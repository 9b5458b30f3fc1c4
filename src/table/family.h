/* One family of one region, which HBase calls a store: its files, and which of them are live. */
#pragma once

#include "table/remarks.h"
#include "table/store_file.h"

typedef struct {
    char *name;
    HfRange range;        /* its region's, as .regioninfo gives it */
    GPtrArray *listed;    /* of HfStoreFile, which it owns */
    GPtrArray *untracked; /* the paths of store files in its folder that its .filelist does not name */

    /* Set by hf_family_files(). */
    GPtrArray *live;
    HfRemarks remarks;
    HfOnce once;
} HfFamily;

/* Borrows the keys of `range`. */
HfFamily *hf_family_new(HfContext *context, const char *name, HfRange range);
void hf_family_free(HfFamily *family);

/* Opens the family's files on first use, and gives those that no compaction has replaced, newest first. It
 * fails only for a reason that may not last: a file that is missing or damaged is there with its error. Any
 * thread may call it. */
const GPtrArray *hf_family_files(HfFamily *family, GError **error);
