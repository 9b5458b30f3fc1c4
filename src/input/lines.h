/* Lines of UTF-8, from text as people save it: with a byte-order mark, in UTF-16, with any kind of line end.
 */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

typedef struct {
    HfSlice text;   /* valid until the next line is read */
    HfSlice ending; /* empty only for the last line */
    uint64_t number;
    bool is_end; /* there are no more lines */
} HfLine;

typedef struct HfLines HfLines;

/* Reads `path`, or standard input for "-". A byte-order mark outranks `charset`, which is NULL for UTF-8. */
HfLines *hf_lines_open(const char *path, const char *charset, GError **error);
void hf_lines_free(HfLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfLines, hf_lines_free)

bool hf_lines_next(HfLines *lines, HfLine *line, GError **error);

/* From the start, lines are kept until hf_lines_forget(), so that hf_lines_rewind() can go back to the first.
 */
void hf_lines_rewind(HfLines *lines);
void hf_lines_forget(HfLines *lines);

/* Adds the input's name and a line number to an error of the input's own, and returns false. */
bool hf_lines_fail_at(const HfLines *lines, uint64_t number, GError **error);

/* "NAME: line NUMBER", for a warning. The caller frees it. */
char *hf_lines_describe(const HfLines *lines, uint64_t number);

/* Without spaces, no-break spaces and tabs at either end. */
HfSlice hf_trim(HfSlice text);
