/* What the parts of the CSV reader share. */
#pragma once

#include "input/csv_record.h"
#include "input/input.h"

enum { HF_SAMPLE_RECORDS = 50 };

#define HF_NO_COLUMN SIZE_MAX
#define HF_SETTLE_HEADER                                                                                     \
    "if the header is on another line, give --header-line N, and if there is none, --columns"

typedef struct {
    HfLines *lines;
    const HfInputOptions *options;
    char delimiter;
    uint64_t first_line;
    HfRecord header; /* as read, or as --columns gives it */
    size_t key_column, time_column;
    HfKey *columns; /* family and qualifier for each field of the header */
} HfCsvTable;

static inline HfSlice hf_csv_column_name(const HfCsvTable *table, size_t number) {
    return hf_trim(hf_record_field(&table->header, number));
}

/* Finds the delimiter, reads the header and leaves the lines at the first record. */
bool hf_csv_read_header(HfCsvTable *table, GError **error);

/* Finds the key's column and the time's, and gives each other its family and qualifier. */
bool hf_csv_name_columns(HfCsvTable *table, GError **error);

/* Looks at each record for signs that the table is not what the user takes it for. Start one as {0}. */
typedef struct {
    uint64_t records, repeats;
    bool has_doubted_header, has_doubted_time, is_unsorted, has_lost_track;
    GHashTable *row_hashes;
    HfBuffer last_row;
} HfCsvDoubts;

void hf_csv_doubt_record(HfCsvDoubts *doubts, const HfCsvTable *table, const HfRecord *record,
                         int64_t timestamp);

/* Says what was too much to say for each record. */
void hf_csv_doubts_finish(const HfCsvDoubts *doubts, const HfCsvTable *table, uint64_t last_line);

void hf_csv_doubts_clear(HfCsvDoubts *doubts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfCsvDoubts, hf_csv_doubts_clear)
