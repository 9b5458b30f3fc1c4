/* Places from which a listing or a stream can be taken up again by one seek. A mark is opaque bytes from
 * whatever produces the entries; a position counts entries or bytes. However long the run, memory stays
 * bounded: marks thin out evenly, but for the latest. */
#pragma once

#include "base/slice.h"

typedef struct HfMarks HfMarks;

HfMarks *hf_marks_new(void);
void hf_marks_free(HfMarks *marks);

void hf_marks_add(HfMarks *marks, uint64_t position, HfSlice mark);

/* The last mark at or before `*position`, which becomes the mark's own. If there is none: empty, and 0.
 * Valid until the next hf_marks_add(). */
HfSlice hf_marks_find(const HfMarks *marks, uint64_t *position);
