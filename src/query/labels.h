/* Numbers the visibility expressions of cells, so that equal ones can be told by comparing numbers. */
#pragma once

#include "format/cell.h"

enum { HF_NO_LABEL };

/* Start one as {0}. */
typedef struct {
    GHashTable *numbers; /* by an expression's canonical bytes */
} HfLabels;

/* Forgets all numbers. It may be used again afterwards. */
void hf_labels_clear(HfLabels *labels);

/* The number of the expression in a cell's `tags`, or HF_NO_LABEL. */
unsigned hf_labels_number(HfLabels *labels, HfSlice tags);
