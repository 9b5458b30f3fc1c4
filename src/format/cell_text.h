/* Cells as lines of text. */
#pragma once

#include "format/cell.h"

typedef enum { HF_TEXT_TSV, HF_TEXT_JSONL } HfTextFormat;

/* Appends one line, with its newline. */
void hf_put_cell(HfBuffer *out, HfTextFormat format, const HfCell *cell);

/* The same without the newline, and in JSON without the closing brace, so that more fields can follow. */
void hf_put_cell_unended(HfBuffer *out, HfTextFormat format, const HfCell *cell);

/* Appends row, family, qualifier, timestamp and type, with tabs between. */
void hf_put_key_fields(HfBuffer *out, const HfKey *key);

/* Appends the same five as the members of a JSON object, without its braces. */
void hf_put_key_members(HfBuffer *out, const HfKey *key);

/* ROW/FAMILY:QUALIFIER/TIMESTAMP.TYPE, cut short to suit a message. The caller frees it. */
char *hf_key_excerpt(const HfKey *key);
