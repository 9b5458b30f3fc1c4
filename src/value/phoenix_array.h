/* How Phoenix packs several values into one: an array, or all the columns of a family in a single cell. */
#pragma once

#include "base/slice.h"

typedef struct {
    uint32_t count;

    /* Private. */
    HfSlice content, offsets;
    size_t width; /* of an element, or else of an offset */
    uint8_t version;
} HfPhoenixArray;

/* These fail if the bytes are malformed. */

/* `width` is that of every element, or 0 if it varies. */
bool hf_phoenix_array_open(HfPhoenixArray *array, HfSlice bytes, size_t width);

/* A NULL is empty. */
bool hf_phoenix_array_element(const HfPhoenixArray *array, uint32_t number, HfSlice *element);

/* Finds a column in a single cell. One that was never set is not `*is_present`, and a NULL is empty. */
bool hf_phoenix_slot(HfSlice cell, uint32_t slot, HfSlice *value, bool *is_present);
