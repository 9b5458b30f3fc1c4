/* A table's name and its families' rules, from .tableinfo or a snapshot's manifest. */
#pragma once

#include "table/table.h"

/* From the newest descriptor in `folder`, whose `entries` are NULL if it has not been listed. It is no
 * failure if there is none. */
bool hf_table_read_descriptor(HfTable *table, const char *folder, const GArray *entries, GError **error);

/* For a table of HBase 0.90, which has no descriptor, once its regions have been read. */
void hf_table_adopt_region_schema(HfTable *table);

/* `is_old` if it was stored as before HBase 0.96. */
void hf_table_adopt_schema(HfTable *table, const Hf__Pb__TableSchema *schema, bool is_old);
void hf_table_adopt_name(HfTable *table, const Hf__Pb__TableName *name, bool is_old);

/* Appends a line for each setting: `table` or `family`, whose it is, its name and its value. */
void hf_put_descriptor(HfBuffer *out, const HfTable *table);
