/* Compares hbase:meta with the folders of the tables. One thread uses a catalog. */
#pragma once

#include "table/table.h"

typedef struct HfCatalog HfCatalog;

/* Reads the regions that `meta` lists. It borrows both, and adds all that it finds to `findings`. */
HfCatalog *hf_catalog_read(HfTable *meta, HfFindings *findings, GError **error);
void hf_catalog_free(HfCatalog *catalog);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfCatalog, hf_catalog_free)

void hf_catalog_compare(HfCatalog *catalog, const HfTable *table);

/* After the last table: reports the regions that were in none. `tables_folder` holds the namespaces, or in an
 * old root the tables. `unread` is a set of the folders that would not open, whose regions are unknown. */
void hf_catalog_report_missing(HfCatalog *catalog, const char *tables_folder, GHashTable *unread);
