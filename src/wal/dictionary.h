/* A compressed log gives a name in full once, and then as the number of a slot. When all slots are taken, a
 * new name replaces the one least recently used, so the reader must track use just as the writer did. */
#pragma once

#include "base/buffer.h"

/* Start one as {capacity}. */
typedef struct {
    uint16_t capacity;
    size_t size; /* of all its names */

    /* Private. */
    GPtrArray *slots;
    GQueue by_use;
} HfDictionary;

void hf_dictionary_clear(HfDictionary *dictionary);

/* These give a name that is valid until the next is added. An empty name takes no slot. */
HfSlice hf_dictionary_add(HfDictionary *dictionary, HfSlice name);

/* Empty if the slot is not taken. */
HfSlice hf_dictionary_get(HfDictionary *dictionary, size_t number);
