/* Opens a store file wherever it is in its root, and follows it if a running HBase moves it to archive/. */
#pragma once

#include "table/home.h"

/* Borrows `home`. `listed` may be NULL, and else is where the file was seen, which is tried first. A file
 * that is nowhere is HF_ERROR_NOT_FOUND, unless a place refused to say. */
HfSource *hf_roaming_open(const HfTableHome *home, HfFileAddress address, const char *listed, GError **error);
