/* One HFile as a store. */
#pragma once

#include "file/pooled_file.h"
#include "store/store.h"

/* Reads nothing yet, so hf_file_store_prepare() must succeed before any other use. */
HfStore *hf_file_store_new(HfContext *context, HfSource *source);

/* Opens the file, unless it has been open before. Any thread may call it. */
bool hf_file_store_prepare(HfStore *store, GError **error);

/* Those two in one. */
HfStore *hf_file_store_open(HfContext *context, HfSource *source, GError **error);

/* Keeps the file open for as long as the store, whatever the budget. Call it before the store is shared. */
bool hf_file_store_keep_open(HfStore *store, GError **error);

/* The file of a store that is one. NULL for any other kind, and for NULL. */
HfPooledFile *hf_store_as_file(HfStore *store);
