/* What Phoenix's SYSTEM.CATALOG holds on one table, view or index. */
#pragma once

#include "store/store.h"

/* One row of the catalog. A column's has a name, and a family unless it is of the key. A link's has only the
 * name of its target, as the family. */
typedef struct {
    char *name, *family;
    GHashTable *cells; /* from a qualifier to GBytes */
    int64_t created;   /* the timestamp of a column's type, or of the header's newest cell */
} HfCatalogRow;

typedef struct {
    char *tenant, *schema, *name; /* the first two may be empty */
    HfCatalogRow *header;         /* NULL if the catalog has no such thing */
    GPtrArray *rows;              /* the header among them */
} HfPhoenixEntry;

typedef enum { HF_LINK_TO_TABLE = 2, HF_LINK_TO_PARENT = 3, HF_LINK_DROPS_COLUMN = 5 } HfPhoenixLink;

HfPhoenixEntry *hf_phoenix_entry_read(HfStore *catalog, const char *tenant, const char *schema,
                                      const char *name, GError **error);
void hf_phoenix_entry_free(HfPhoenixEntry *entry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfPhoenixEntry, hf_phoenix_entry_free)

/* SCHEMA.NAME, not escaped. The caller frees it. */
char *hf_phoenix_full_name(const HfPhoenixEntry *entry);

/* The first row with such a link, or NULL. */
const HfCatalogRow *hf_phoenix_find_link(const HfPhoenixEntry *entry, HfPhoenixLink link);

/* Empty if the row lacks it. */
HfSlice hf_catalog_bytes(const HfCatalogRow *row, const char *qualifier);

/* An INTEGER. */
int64_t hf_catalog_number(const HfCatalogRow *row, const char *qualifier, int64_t otherwise);

/* A BOOLEAN or a small code. Some of those have their top bit flipped, and some not. 0 if it is absent. */
unsigned hf_catalog_code(const HfCatalogRow *row, const char *qualifier);
