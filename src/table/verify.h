/* Checks a table: its holes, each live store file, that each MOB value is there, and its edits from logs. */
#pragma once

#include "table/table.h"

/* A table's `verify`. */
bool hf_table_verify(HfStore *store, HfFindings *findings, GError **error);
