/* The records of a CSV file, as RFC 4180 has them but with any delimiter. */
#pragma once

#include "input/lines.h"

/* Start one as {0}. */
typedef struct {
    uint64_t line; /* on which it begins */
    bool is_end;
    bool begins_with_quote;
    bool is_spaced; /* a space follows every delimiter, except perhaps before a quote */
    size_t count;
    HfBuffer bytes, fields;
} HfRecord;

void hf_record_clear(HfRecord *record);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfRecord, hf_record_clear)

/* Passes over records in which every field is blank, and lines before `first_line`. */
bool hf_record_read(HfLines *lines, char delimiter, uint64_t first_line, HfRecord *record, GError **error);

/* Makes a record of a list with commas between its fields, and no quotes. */
void hf_record_set_list(HfRecord *record, const char *list);

/* Empty past the last. */
HfSlice hf_record_field(const HfRecord *record, size_t number);

/* Takes the space after each delimiter out of the fields. Quoted ones have lost it already. */
void hf_record_unspace(HfRecord *record);

/* The number of fields up to the last that is not blank. */
size_t hf_record_width(const HfRecord *record);
