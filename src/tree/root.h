/* The top of the tree for whatever a user names. */
#pragma once

#include "tree/node.h"

/* Parts of a file that cannot be read are reported to the context, and do not make this fail. */
HfNode *hf_tree_open(HfContext *context, const char *location, GError **error);

/* Whether the node's subject is an HfView of all of a file, table, link or reference. Prepare it before use.
 */
bool hf_tree_has_store(const HfNode *node);

/* Whether this is a real folder that -o table would make more of. */
bool hf_tree_is_table_folder(HfNode *node);

/* For a file or link that a real folder passes through. Fails if it is unreadable, or is an HFile too damaged
 * to be shown as one, or lies where a store file belongs. */
bool hf_tree_check_passed_file(HfNode *node, GError **error);

/* If `folder` is a Hudi log, calls `visit` for each torn block that its listing passes over. */
typedef void HfFaultVisitor(void *data, const GError *fault);
void hf_tree_visit_tears(HfNode *folder, HfFaultVisitor *visit, void *data);
