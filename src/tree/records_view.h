/* The schema and the plans of a node's view. Each is made on first use, and lasts as long as the view. */
#pragma once

#include "tree/view.h"

const HfSchema *hf_node_schema(const HfNode *node, GError **error);

/* For HfNodeClass.is_listed. A schema that cannot be read is reported, and counts as unknown. */
bool hf_node_knows_schema(const HfNode *node, bool *is_known, GError **error);

const HfPlan *hf_node_plan(const HfNode *node, bool needs_fixed_fields, GError **error);

/* Whether the view's limit, if it has one, reaches as far as the record of `row`. */
bool hf_node_limit_reaches(const HfNode *node, HfSlice row, bool *reaches, GError **error);
