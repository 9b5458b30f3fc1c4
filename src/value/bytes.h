/* The types of HBase's Bytes class, and the few that go with them. */
#pragma once

#include "value/bits.h"
#include "value/type.h"

extern const HfCoding hf_bytes_codings[];

/* Any bytes, as text in the \xNN notation. */
#define HF_ESCAPED "escaped"
