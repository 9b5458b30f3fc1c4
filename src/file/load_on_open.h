/* Reads what lies between the blocks and the trailer: the root indexes, the file info and the Bloom filters'
 * headers. */
#pragma once

#include "file/file.h"

/* `tail` is the end of the file, read already. Fails only if the source does; damage goes to each part's
 * error. */
bool hf_file_read_load_on_open(HfFile *file, HfSlice tail, GError **error);
