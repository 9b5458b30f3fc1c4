/* A row key is tenant, schema, table, column and family, with zero bytes between them and with no empty part
 * at the end. */
#include "record/phoenix_catalog.h"

#include "base/limits.h"
#include "query/scan.h"
#include "value/bytes.h"

static void row_free(void *data) {
    HfCatalogRow *row = data;
    g_free(row->name);
    g_free(row->family);
    g_hash_table_unref(row->cells);
    g_free(row);
}

void hf_phoenix_entry_free(HfPhoenixEntry *entry) {
    g_free(entry->tenant);
    g_free(entry->schema);
    g_free(entry->name);
    g_ptr_array_unref(entry->rows);
    g_free(entry);
}

static char *text_of(HfSlice bytes) {
    return g_strndup(bytes.size ? (const char *)bytes.data : "", bytes.size);
}

/* `rest` is what follows the table's name in the row key. */
static HfCatalogRow *add_row(HfPhoenixEntry *entry, HfSlice rest) {
    HfSlice column = hf_slice_skip(rest, 1);
    size_t end = hf_slice_find(column, 0);
    HfCatalogRow *row = g_new(HfCatalogRow, 1);
    *row = (HfCatalogRow){
        text_of(hf_slice_head(column, end)), text_of(hf_slice_skip(column, end + 1)),
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref), 0};
    g_ptr_array_add(entry->rows, row);
    return row;
}

static void add_cell(HfPhoenixEntry *entry, HfCatalogRow *row, const HfCell *cell) {
    g_hash_table_insert(row->cells, text_of(cell->key.qualifier), hf_slice_to_bytes(cell->value));
    bool is_header = !*row->name && !*row->family;
    if (is_header || hf_slice_is(cell->key.qualifier, "DATA_TYPE"))
        row->created = MAX(row->created, cell->key.timestamp);
    if (is_header && hf_slice_is(cell->key.qualifier, "TABLE_TYPE"))
        entry->header = row;
}

static bool read_rows(HfPhoenixEntry *entry, HfStore *catalog, HfBuffer *key, GError **error) {
    size_t key_size = key->size, size = 0;
    hf_put_u8(key, 1);
    HfBounds bounds;
    HfRange range =
        hf_rows_range(&bounds, hf_slice_head(hf_buffer_slice(key), key_size), hf_buffer_slice(key));
    g_auto(HfScan) scan;
    HfFilters filters = {0};
    hf_scan_init(&scan, &(HfQuery){catalog, &filters, HF_CELLS_NEWEST, HF_READ_POINTS, false});
    bool ok = hf_scan_seek(&scan, range, error);
    for (HfCatalogRow *row = NULL; ok && scan.cell; ok = hf_scan_next(&scan, error)) {
        size += hf_key_size(&scan.cell->key) + scan.cell->value.size;
        if (size > HF_MAX_SIDE_FILE_SIZE / 4)
            return hf_damaged(error, "a table's rows in Phoenix's catalog are over the limit of %d bytes",
                              HF_MAX_SIDE_FILE_SIZE / 4);
        if (!row || scan.starts_row)
            row = add_row(entry, hf_slice_skip(scan.cell->key.row, key_size));
        add_cell(entry, row, scan.cell);
    }
    return ok;
}

HfPhoenixEntry *hf_phoenix_entry_read(HfStore *catalog, const char *tenant, const char *schema,
                                      const char *name, GError **error) {
    g_autoptr(HfPhoenixEntry) entry = g_new(HfPhoenixEntry, 1);
    *entry = (HfPhoenixEntry){g_strdup(tenant), g_strdup(schema), g_strdup(name), NULL,
                              g_ptr_array_new_with_free_func(row_free)};
    g_auto(HfBuffer) key = {0};
    hf_put(&key, hf_slice(tenant, strlen(tenant) + 1));
    hf_put(&key, hf_slice(schema, strlen(schema) + 1));
    hf_put_text(&key, name);
    return read_rows(entry, catalog, &key, error) ? g_steal_pointer(&entry) : NULL;
}

char *hf_phoenix_full_name(const HfPhoenixEntry *entry) {
    return g_strconcat(entry->schema, *entry->schema ? "." : "", entry->name, NULL);
}

const HfCatalogRow *hf_phoenix_find_link(const HfPhoenixEntry *entry, HfPhoenixLink link) {
    for (unsigned i = 0; i < entry->rows->len; i++)
        if (hf_catalog_code(entry->rows->pdata[i], "LINK_TYPE") == link)
            return entry->rows->pdata[i];
    return NULL;
}

HfSlice hf_catalog_bytes(const HfCatalogRow *row, const char *qualifier) {
    return hf_slice_of_bytes(g_hash_table_lookup(row->cells, qualifier));
}

int64_t hf_catalog_number(const HfCatalogRow *row, const char *qualifier, int64_t otherwise) {
    HfSlice bytes = hf_catalog_bytes(row, qualifier);
    return bytes.size == 4 ? hf_extend_sign(hf_bits_of(bytes) ^ hf_top_bit(4), 4) : otherwise;
}

unsigned hf_catalog_code(const HfCatalogRow *row, const char *qualifier) {
    HfSlice bytes = hf_catalog_bytes(row, qualifier);
    return bytes.size ? bytes.data[0] & 0x7FU : 0;
}
