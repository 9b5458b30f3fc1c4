/* The pass over the cells. */
#pragma once

#include "verify/verifier.h"

/* Follows the index to every cell: key order, separators, and the Bloom filters against every key. */
void hf_verify_cells(HfVerifier *verifier);
