/* The one way from what a user names to its cells, for the mount, the command and the library. */
#pragma once

#include "store/store.h"

/* A folder or a Hudi log, which holds several files and is no store itself. Start one as {0}. */
typedef struct {
    char *folder;
    HfStat stat;   /* the folder's */
    HfSource *log; /* instead of the folder */
} HfCollection;

void hf_collection_clear(HfCollection *collection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfCollection, hf_collection_clear)

/* Opens a file, or under -o table a table or a part of one. `location` is a path or a URL. Parts of a file
 * that cannot be read are reported to the context, and do not make this fail. If it fails because `location`
 * is a collection, it also fills in `collection`, which may be NULL. */
HfStore *hf_store_open(HfContext *context, const char *location, HfCollection *collection, GError **error);
