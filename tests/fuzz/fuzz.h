/* The fuzz targets. The environment variable FUZZ_TARGET picks one, so that one build serves them all. */
#pragma once

#include "tree/node.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void fuzz_file(HfSlice input);
void fuzz_hudi_log(HfSlice input);
void fuzz_wal(HfSlice input);
void fuzz_table(HfSlice input);
void fuzz_hudi_partition(HfSlice input);
void fuzz_records(HfSlice input);
void fuzz_phoenix(HfSlice input);
void fuzz_encoding(HfSlice input);
void fuzz_codec(HfSlice input);
void fuzz_keystore(HfSlice input);
void fuzz_names(HfSlice input);
void fuzz_text(HfSlice input);
void fuzz_remote(HfSlice input);

/* For a message that must be one printable line. */
void check_error(const GError *fault);

/* A volume of the files in `files`, a table from paths to GBytes, which it takes over. */
HfVolume *memory_volume_new(GHashTable *files);
