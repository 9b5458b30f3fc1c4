/* The sources of a schema, each of which is a file beside this one. Their schemas are complete. */
#pragma once

#include "record/schema.h"
#include "table/table.h"

/* The catalog JSON of the Spark HBase connector, with the additions that doc/schemas.md lists. `path` is for
 * messages. */
HfSchema *hf_schema_from_catalog_file(HfSlice content, const char *path, GError **error);

/* Each of `types` is COLUMN=TYPE. With none, or NULL, all is text. */
HfSchema *hf_schema_from_types(const GPtrArray *types, GError **error);

/* Leaves `*schema` NULL if Phoenix does not know `table`, which is NULL for a lone file. */
bool hf_schema_from_phoenix(HfStore *catalog, const HfTable *table, bool is_one_of_many, HfSchema **schema,
                            GError **error);

/* For Hudi's files, where each row is one Avro value. Takes over `avro`. */
HfSchema *hf_schema_from_avro(HfAvroSchema *avro, GError **error);

/* For hbase:meta, and its forms in older roots. */
HfSchema *hf_schema_from_meta(void);

/* The types that it uses, each of which gives one fact of a region. */
extern const HfCoding hf_region_codings[];
