/* JSON output. */
#pragma once

#include "base/buffer.h"

/* Appends "NAME":"text" if `bytes` is valid UTF-8, else "NAME_base64":"...". `name` must need no escaping. */
void hf_put_json_bytes(HfBuffer *out, const char *name, HfSlice bytes);

/* Appends a string, for where there is no member's name to mark as base64. Bytes are escaped as \xNN. */
void hf_put_json_name(HfBuffer *out, HfSlice bytes);
