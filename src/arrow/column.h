/* Builds an Arrow array from our values. It belongs to one thread at a time. */
#pragma once

#include "arrow/shape.h"

typedef struct HfColumn HfColumn;

/* Borrows `shape`. */
HfColumn *hf_column_new(const HfShape *shape);
void hf_column_free(HfColumn *column);

/* For a column of HF_SHAPE_ROW. Takes a value for each child. If one does not fit, it names that field, and
 * the column can then only be freed. */
bool hf_column_add_row(HfColumn *column, const HfValues *values, GError **error);

/* Gives up all that was added, and is then empty. */
void hf_column_export(HfColumn *column, struct ArrowArray *array);
