/* A root's summary and summary.json, from listings alone. */
#pragma once

#include "root/root.h"

bool hf_put_root_summary(HfBuffer *out, HfRoot *root, bool is_json, GError **error);
