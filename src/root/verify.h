/* Checks a whole root: each table, snapshot, archived file and log, and the catalog against the folders. */
#pragma once

#include "root/root.h"

/* Whatever cannot be checked is a fault too, so it fails only for a transient reason. */
bool hf_root_verify(HfRoot *root, HfFindings *findings, GError **error);
