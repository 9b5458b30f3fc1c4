/* The files of a Hudi partition that count: of each file group, the latest base file and the logs since. */
#pragma once

#include "hudi/timeline.h"
#include "verify/remarks.h"

typedef struct {
    char *name, *group, *instant;
    uint64_t version; /* a log's, from 1; 0 for a base file */
} HfHudiFile;

/* Whether these are a Hudi partition's that HBase's rules would misread: with a log, or a replaced file. */
bool hf_is_hudi_partition(const GArray *entries);

/* An array of HfHudiFile, by group and then in the order of writing. `path` is for remarks. */
GArray *hf_hudi_slices(const GArray *entries, const HfHudiTimeline *timeline, const char *path,
                       HfRemarks *remarks);
