/* The one way from what a user names to its cells, for the mount, the command and the library. */
#pragma once

#include "store/store.h"

typedef enum {
    HF_NO_COLLECTION,
    HF_COLLECTION_FOLDER,
    HF_COLLECTION_ROOT,
    HF_COLLECTION_HUDI_LOG,
    HF_COLLECTION_WAL,
} HfCollectionKind;

/* What holds cells but is no store, since they are in no one order. Start one as {0}. */
typedef struct {
    HfCollectionKind kind;
    char *folder;
    HfStat stat;   /* the folder's */
    HfSource *log; /* instead of the folder */
} HfCollection;

void hf_collection_clear(HfCollection *collection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfCollection, hf_collection_clear)

/* For a caller that has no use for one of its kind. Sets an error that says what to do instead. */
void hf_collection_explain(HfContext *context, const HfCollection *collection, GError **error);

/* Opens a file, or under -o table a table or a part of one. `location` is a path or a URL. Parts of a file
 * that cannot be read are reported to the context, and do not make this fail. For a collection it fills in
 * `collection` and returns NULL with no error, or fails if `collection` is NULL. */
HfStore *hf_store_open(HfContext *context, const char *location, HfCollection *collection, GError **error);

/* The same, but -o until and -o base do not apply, and a snapshot is not rolled forward. */
HfStore *hf_store_open_as_it_stands(HfContext *context, const char *location, GError **error);
