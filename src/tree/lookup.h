/* Finds nodes by name. Any thread may call these functions, and owns a reference to what they return. */
#pragma once

#include "tree/node.h"

HfNode *hf_node_lookup(HfNode *folder, HfSlice name, GError **error);

/* Looks up each name of a path from `root`. Links are followed, but for the last name only if `follows`. */
HfNode *hf_node_resolve(HfNode *root, const char *path, bool follows, GError **error);
