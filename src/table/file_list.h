/* A family's .filelist: f1.N and f2.N are written in turn, each a length, a message and a CRC32. */
#pragma once

#include "io/source.h"

/* The names of a family's live files, if its folder has a .filelist; else `*names` stays NULL. */
bool hf_file_list_read(HfVolume *volume, const char *folder, GPtrArray **names, GError **error);
