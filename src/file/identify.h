/* Tells what a file is. People mistake many things for damaged HFiles. */
#pragma once

#include "io/source.h"

/* Always fails, with an error that says what a file with no HFile trailer is and what to do with it. The code
 * is HF_ERROR_DAMAGED if it is an HFile after all. `tail` is its end, read already. */
bool hf_explain_missing_trailer(HfSource *source, HfSlice tail, GError **error);

typedef enum { HF_CONTENT_OTHER, HF_CONTENT_HFILE, HF_CONTENT_HUDI_LOG } HfContent;

/* By content alone. An HFile is whatever ends in a trailer. */
bool hf_identify(HfSource *source, HfContent *content, GError **error);
