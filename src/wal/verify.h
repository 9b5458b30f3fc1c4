/* Checks that a log is whole entries up to its end, which is all that can be checked of one. */
#pragma once

#include "verify/findings.h"

#define HF_ADVICE_ON_DAMAGED_LOG "save its first entries with `hfile scan`, and move the log away"

/* As hf_file_verify(). */
bool hf_wal_verify(HfContext *context, HfSource *source, HfFindings *findings, GError **error);
