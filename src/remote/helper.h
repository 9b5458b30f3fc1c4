/* Runs a program that the user has named as the source of a credential. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* Splits `command` as a shell would, but runs no shell. `role` is what messages call it: they never show the
 * command, whose arguments may be secret. It fails unless the program ends with status 0 within `seconds`. */
bool hf_run_helper(const char *role, const char *command, const char *folder, uint64_t seconds, HfBuffer *out,
                   GError **error);
