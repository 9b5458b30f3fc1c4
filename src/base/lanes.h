/* Escapes and base64 for long runs of binary bytes, with SSSE3 where the CPU has it. Byte by byte, TSV of
 * binary values ran at a ninth of the speed of ASCII. Each function has a portable twin, which the tests
 * compare it with. */
#pragma once

#include "base/buffer.h"

/* Appends the bytes with \xNN for a backslash, for `special`, and for all that is not printable ASCII. */
void hf_put_all_escaped(HfBuffer *out, HfSlice bytes, uint8_t special);
void hf_put_all_escaped_portably(HfBuffer *out, HfSlice bytes, uint8_t special);

void hf_put_base64(HfBuffer *out, HfSlice bytes);
void hf_put_base64_portably(HfBuffer *out, HfSlice bytes);
