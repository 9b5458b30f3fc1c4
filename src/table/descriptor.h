/* A table's name and its families' rules, from .tabledesc or a snapshot's manifest. */
#pragma once

#include "table/table.h"

/* From the newest descriptor in `folder`. It is no failure if there is none. */
bool hf_table_read_descriptor(HfTable *table, const char *folder, GError **error);
void hf_table_adopt_schema(HfTable *table, const Hf__Pb__TableSchema *schema);
void hf_table_adopt_name(HfTable *table, const Hf__Pb__TableName *name);
