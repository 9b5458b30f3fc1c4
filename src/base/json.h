/* JSON output. */
#pragma once

#include "base/lanes.h"

/* Appends the rest of a member whose name has been begun. */
void hf_finish_json_bytes(HfBuffer *out, HfSlice bytes);

/* Appends "NAME":"text" if `bytes` is valid UTF-8, else "NAME_base64":"...". `name` must need no escaping. It
 * is inline so that a constant name is copied with no call. */
__attribute__((always_inline)) static inline void hf_put_json_bytes(HfBuffer *out, const char *name,
                                                                    HfSlice bytes) {
    hf_put_u8(out, '"');
    hf_put_text(out, name);
    hf_finish_json_bytes(out, bytes);
}

/* Appends a string, for where there is no member's name to mark as base64. Bytes are escaped as \xNN. */
void hf_put_json_name(HfBuffer *out, HfSlice bytes);

/* Appends a string. `text` must be UTF-8. */
void hf_put_json_text(HfBuffer *out, HfSlice text);
