/* The pass over the blocks as they lie, and over what the trailer says of them. */
#pragma once

#include "verify/verifier.h"

void hf_chain_init(HfChain *chain);

/* Loads a block, and reports it if it is damaged. */
void hf_verify_block(HfVerifier *verifier, HfExtent extent, HfBlockType type, const char *rows);

/* Call it for each data block that has been found sound. While all else is sound too, this pass keeps up with
 * that over the cells, so that the file is read only once. */
void hf_verify_blocks_through(HfVerifier *verifier, HfExtent sound);

/* Does the rest. */
void hf_verify_blocks(HfVerifier *verifier);
