/* Checks a whole file or store, reading every block from the disk and not from the cache. */
#pragma once

#include "file/file.h"
#include "verify/findings.h"

#define HF_ADVICE_ON_DAMAGED_FILE "put back a sound copy, or replace it by what `hfile salvage` rescues"

/* Faults go to `findings`. These fail only where they cannot judge: for a missing key or codec, or a failing
 * source. Any thread may call them. */
bool hf_file_verify(HfFile *file, HfFindings *findings, GError **error);
bool hf_store_verify(HfStore *store, HfFindings *findings, GError **error);
