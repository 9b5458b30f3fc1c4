/* The top of the tree for whatever a user names. The caller owns a reference to it. */
#pragma once

#include "table/open.h"
#include "tree/node.h"

/* Opens a store as hf_store_open() does, or a collection. */
HfNode *hf_tree_open(HfContext *context, const char *location, GError **error);

/* The tree of a store that hf_store_open() gave. Takes over `store`. */
HfNode *hf_tree_of_store(HfStore *store);

/* The tree of a collection that hf_store_open() found. */
HfNode *hf_tree_of_collection(HfContext *context, const HfCollection *collection, GError **error);

/* Whether this is a real folder that -o table would make more of. */
bool hf_tree_is_table_folder(HfNode *root);
