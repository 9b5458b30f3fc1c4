/* Makes folders of an object store's keys. A folder is a prefix that some key has, or that a mark names. */
#pragma once

#include "remote/service.h"

#define HF_EMR_FOLDER_MARK "_$folder$"

/* From a folder's path to its entries. */
GHashTable *hf_key_folders_new(void);

/* `key` is relative to the folder `top`. What lies below a name that no folder could have is left out. It
 * adds the memory that it takes to `*size`. */
bool hf_key_folders_add(GHashTable *folders, const char *top, const char *key, HfStat stat, uint64_t *size,
                        GError **error);

/* Sorts each, and leaves one entry of a name: the folder, since many tools mark one by an object of its name.
 */
void hf_key_folders_finish(GHashTable *folders);
