/* A partition of a Hudi metadata table. It does not change once it is open, and any thread may use it. */
#pragma once

#include "avro/schema.h"
#include "store/store.h"
#include "verify/remarks.h"

/* An HFile of records: a base file, or the content of a log block. */
typedef struct {
    HfStore *file;
    const HfAvroSchema *schema; /* NULL if it has none */
    int64_t rank;               /* in the order of writing; 0 for a base file */
} HfHudiPart;

typedef struct {
    HfStore store;
    char *path;
    GArray *parts;    /* of HfHudiPart */
    HfStore *deletes; /* a marker for each deleted key, with its rank as the sequence id; NULL if none */
    const HfAvroSchema *schema; /* the newest, in which all records are given; NULL if there is none */
    unsigned base_files, log_files, log_blocks;
    HfRemarks remarks;
    GHashTable *schemas; /* by their text */
} HfHudiPartition;

/* Opens the files that count among `entries`, and fills in all but the class of the store. */
bool hf_hudi_partition_load(HfHudiPartition *partition, const GArray *entries, GError **error);
void hf_hudi_partition_clear(HfHudiPartition *partition);

/* NULL past the last. */
static inline const HfHudiPart *hf_hudi_part(const HfHudiPartition *partition, unsigned number) {
    return number < partition->parts->len ? &g_array_index(partition->parts, HfHudiPart, number) : NULL;
}
