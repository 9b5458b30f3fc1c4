/* The records of a Hudi partition as Hudi would give them, each as one cell. */
#pragma once

#include "hudi/partition.h"

HfCursor *hf_hudi_cursor_new(const HfHudiPartition *partition, HfReadMode mode);
