#include "wal/dictionary.h"

typedef struct {
    GList link;
    GBytes *name;
} Slot;

static void slot_free(void *slot) {
    g_bytes_unref(((Slot *)slot)->name);
    g_free(slot);
}

void hf_dictionary_clear(HfDictionary *dictionary) {
    g_clear_pointer(&dictionary->slots, g_ptr_array_unref);
}

static Slot *claim_slot(HfDictionary *dictionary) {
    if (!dictionary->slots)
        dictionary->slots = g_ptr_array_new_with_free_func(slot_free);
    if (dictionary->slots->len == dictionary->capacity)
        return (Slot *)g_queue_pop_head_link(&dictionary->by_use);
    Slot *slot = g_new0(Slot, 1);
    g_ptr_array_add(dictionary->slots, slot);
    return slot;
}

HfSlice hf_dictionary_add(HfDictionary *dictionary, HfSlice name) {
    if (!name.size)
        return HF_EMPTY;
    Slot *slot = claim_slot(dictionary);
    dictionary->size += name.size - hf_slice_of_bytes(slot->name).size;
    g_bytes_unref(slot->name);
    slot->name = hf_slice_to_bytes(name);
    g_queue_push_tail_link(&dictionary->by_use, &slot->link);
    return hf_slice_of_bytes(slot->name);
}

HfSlice hf_dictionary_get(HfDictionary *dictionary, size_t number) {
    if (number >= dictionary->by_use.length)
        return HF_EMPTY;
    Slot *slot = dictionary->slots->pdata[number];
    g_queue_unlink(&dictionary->by_use, &slot->link);
    g_queue_push_tail_link(&dictionary->by_use, &slot->link);
    return hf_slice_of_bytes(slot->name);
}
