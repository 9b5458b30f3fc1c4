/* Opens an HFile. Most code does this through file/pooled_file.h, which keeps open files within the budget.
 */
#pragma once

#include "file/file.h"

/* Takes two reads at most. If there is no trailer, the error says what the file is instead. The file takes
 * its own reference to `source`, and the caller frees it. */
HfFile *hf_file_open(HfContext *context, HfSource *source, GError **error);
