/* The top of the tree for whatever a user names. The caller owns a reference to it. */
#pragma once

#include "record/schema.h"
#include "table/open.h"
#include "tree/node.h"
#include "wal/reader.h"

/* Opens a store as hf_store_open() does, or a collection. */
HfNode *hf_tree_open(HfContext *context, const char *location, GError **error);

/* The tree of a store that hf_store_open() gave. Takes over `store`. */
HfNode *hf_tree_of_store(HfStore *store);

/* The tree of a collection that hf_store_open() found. */
HfNode *hf_tree_of_collection(HfContext *context, const HfCollection *collection, GError **error);

/* Whether this is a real folder, and not a file that shows as one. */
bool hf_tree_is_folder(const HfNode *root);

/* Whether this is a real folder that -o table would make more of. */
bool hf_tree_is_table_folder(HfNode *root);

/* What a folder of a tree is the top of: a store, a log, a root, or else nothing but a folder. */
HfCollectionKind hf_tree_kind(const HfNode *node);

/* These borrow from the node. They fail for one of another kind, and say what to do instead. */
HfStore *hf_tree_store(HfNode *node, GError **error);
const HfSchema *hf_tree_schema(HfNode *node, GError **error);

/* For HF_COLLECTION_WAL. */
HfWalReader *hf_tree_open_log(const HfNode *node, GError **error);
