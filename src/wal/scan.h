/* A log's cells or markers as lines of text, in the order of the log. One thread at a time may use a scan. */
#pragma once

#include "query/filters.h"
#include "wal/reader.h"

/* Start one as {0}. */
typedef struct {
    HfFilters cells; /* only those of rows and columns */
    GBytes *table, *region;
} HfWalFilters;

/* As hf_filters_add(). */
bool hf_wal_filters_add(HfWalFilters *filters, HfSlice text, GError **error);
void hf_wal_filters_copy(HfWalFilters *copy, const HfWalFilters *filters);
void hf_wal_filters_clear(HfWalFilters *filters);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfWalFilters, hf_wal_filters_clear)

typedef enum { HF_WAL_TSV, HF_WAL_JSONL, HF_WAL_MARKERS, HF_WAL_NO_LINES } HfWalLines;

/* Set the first three, and leave the rest 0. It takes over the reader. */
typedef struct {
    HfWalReader *reader;
    const HfWalFilters *filters;
    HfWalLines lines;

    bool is_at_end;
    uint64_t count; /* of the cells so far */
    HfBuffer line_end;
} HfWalScan;

void hf_wal_scan_clear(HfWalScan *scan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfWalScan, hf_wal_scan_clear)

/* Sets `*entry` to the next that the filters keep, or to NULL: at the end, or if it has passed one by. */
bool hf_wal_scan_entry(HfWalScan *scan, const HfWalEntry **entry, GError **error);
bool hf_wal_scan_keeps(const HfWalScan *scan, const HfCell *cell);

/* Appends the lines of the next entry, which may be none. */
bool hf_wal_scan_step(HfWalScan *scan, HfBuffer *out, GError **error);
