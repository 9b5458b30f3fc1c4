/* Cells from text: our own TSV and JSON Lines, and CSV tables. */
#pragma once

#include "format/cell.h"
#include "input/lines.h"

typedef enum { HF_INPUT_BY_CONTENT, HF_INPUT_TSV, HF_INPUT_JSONL, HF_INPUT_CSV } HfInputFormat;

typedef struct {
    HfInputFormat format;
    int64_t timestamp;                 /* for cells that give none */
    void (*warn)(const char *message); /* optional */

    /* For CSV. */
    const char *key_column, *family; /* optional */
    const char *columns;             /* optional: names, with commas between, in place of a header */
    bool names_are_qualifiers;       /* of `family`, even if they have a colon */
    char delimiter;                  /* 0 to find it */
    uint64_t header_line;            /* 0 to find it */
} HfInputOptions;

/* Gives each cell to `sink`. A bad line, or a cell that the sink refuses, ends it with an error that names
 * the line. */
bool hf_input_read(HfLines *lines, const HfInputOptions *options, HfCellSink *sink, void *data,
                   GError **error);

/* Warns of something on a line that is taken as it stands, but may be a mistake. */
void hf_input_warn(const HfLines *lines, const HfInputOptions *options, uint64_t line, const char *format,
                   ...) G_GNUC_PRINTF(4, 5);

/* Each format. A line parser fills in `cell`, which may point into `line` and `scratch`. */

bool hf_tsv_parse(HfSlice line, HfCell *cell, HfBuffer *scratch, GError **error);
bool hf_tsv_is_header(HfSlice line);

/* The same for a line that is split already, as when a spreadsheet has saved it with quotes or commas. */
enum { HF_CELL_FIELDS = 6 };
bool hf_fields_parse(const HfSlice fields[HF_CELL_FIELDS], size_t count, HfCell *cell, HfBuffer *scratch,
                     GError **error);
bool hf_fields_are_header(const HfSlice fields[HF_CELL_FIELDS], size_t count);

/* Whether the line is meant as one, even if it is not quite right. */
bool hf_tsv_resembles(HfSlice line);

bool hf_jsonl_parse(HfSlice line, HfCell *cell, HfBuffer *scratch, GError **error);

bool hf_csv_read(HfLines *lines, const HfInputOptions *options, HfCellSink *sink, void *data, GError **error);
