/* Between hfile.h's types and our own. */
#pragma once

#include "base/error.h"
#include "format/cell.h"
#include "hfile.h"

hfile_status hf_api_status_of(const GError *fault);

/* The same, but takes over `fault`, which may be NULL, and keeps it for hfile_error(). */
hfile_status hf_api_status(GError *fault);

/* The same where a file that is not found must not pass for a cell that is not. */
hfile_status hf_api_io_status(GError *fault);

hfile_status hf_api_no_cell(void);

/* Hands the content of `buffer` to the caller. */
hfile_bytes hf_api_give(HfBuffer *buffer);

static inline HfSlice hf_api_slice(hfile_bytes bytes) {
    return hf_slice(bytes.data, bytes.size);
}

static inline hfile_bytes hf_api_bytes(HfSlice slice) {
    return (hfile_bytes){slice.data, slice.size};
}

static inline HfKey hf_api_key(const hfile_key *key) {
    return (HfKey){hf_api_slice(key->row), hf_api_slice(key->family), hf_api_slice(key->qualifier),
                   key->timestamp, (uint8_t)CLAMP(key->type, HF_MINIMUM, HF_MAXIMUM)};
}

static inline HfCell hf_api_cell(const hfile_cell *cell) {
    return (HfCell){hf_api_key(&cell->key), hf_api_slice(cell->value), hf_api_slice(cell->tags),
                    cell->sequence_id, .has_sequence_id = cell->sequence_id != 0};
}

static inline hfile_cell hf_api_show_cell(const HfCell *cell) {
    const HfKey *key = &cell->key;
    return (hfile_cell){{hf_api_bytes(key->row), hf_api_bytes(key->family), hf_api_bytes(key->qualifier),
                         key->timestamp, key->type},
                        hf_api_bytes(cell->value),
                        hf_api_bytes(cell->tags),
                        cell->sequence_id};
}
