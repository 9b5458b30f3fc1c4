/* The sizes of the tree's files. Most are known at once, but a stream's takes a scan. A cheap stream is
 * measured when it is settled, and a costly one only if someone asks for that. */
#pragma once

#include "tree/node.h"

/* Sets node->size: to an estimate for a stream that stays unmeasured, and to 0 for one under -o unsized. Call
 * it before the node is shared between threads. */
bool hf_node_settle(HfNode *node, GError **error);

/* The rest are for any thread. Whether a settled node has only an estimate so far. */
bool hf_node_is_estimated(const HfNode *node);

/* Scans a settled stream, unless that has been done. Damage is no failure: the size is then one more than the
 * bytes before it, so that a reader who goes by the size meets the error. */
bool hf_node_measure(HfNode *node, GError **error);

/* The best that is known of a settled node. */
uint64_t hf_node_size(const HfNode *node);

/* Whether the file can be read to exactly that size. */
bool hf_node_is_exact(const HfNode *node);

/* What measuring left for readers: a stream's checkpoints, or another file's content. NULL if there is none.
 */
const HfCheckpoints *hf_node_checkpoints(const HfNode *node);
GBytes *hf_node_content(const HfNode *node);
