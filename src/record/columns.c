#include "record/columns.h"

#include "base/text.h"
#include "query/scan.h"

typedef struct {
    const char *const *names;
    GHashTable *known; /* borrowed names */
    GPtrArray *fields;
    HfBuffer name;
} Search;

static bool note_column(Search *search, const HfCell *cell, GError **error) {
    search->name.size = 0;
    hf_put_column_field_name(&search->name, cell->key.family, cell->key.qualifier);
    const char *name = hf_buffer_text(&search->name);
    if (g_hash_table_contains(search->known, name) ||
        (search->names && !g_strv_contains(search->names, name)))
        return true;
    HfField *field = hf_column_field_new(cell->key.family, cell->key.qualifier);
    g_ptr_array_add(search->fields, field);
    g_hash_table_add(search->known, field->name);
    return search->fields->len <= HF_MAX_FIELDS ||
           hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "there are over %d columns, too many for a field each; read cells.tsv, cells.jsonl or "
                   "records.jsonl, or choose some with column=",
                   HF_MAX_FIELDS);
}

static bool search_cells(Search *search, const HfQuery *query, GError **error) {
    unsigned missing = search->names ? 0 : UINT_MAX;
    for (const char *const *name = search->names; name && *name; name++)
        missing += !g_hash_table_contains(search->known, *name);
    g_auto(HfScan) scan;
    hf_scan_init(&scan, query);
    bool ok = !missing || hf_scan_seek(&scan, HF_WHOLE_RANGE, error);
    while (ok && scan.cell && search->fields->len < missing)
        ok = note_column(search, scan.cell, error) && hf_scan_next(&scan, error);
    return ok;
}

static int compare_fields(const void *left, const void *right) {
    const HfField *a = *(HfField *const *)left, *b = *(HfField *const *)right;
    int order = hf_slice_compare(hf_slice_of_bytes(a->family), hf_slice_of_bytes(b->family));
    return order ? order : hf_slice_compare(hf_slice_of_bytes(a->qualifier), hf_slice_of_bytes(b->qualifier));
}

GPtrArray *hf_find_columns(HfStore *store, const HfSchema *schema, const HfFilters *filters,
                           const char *const *names, GError **error) {
    g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func((GDestroyNotify)hf_field_free);
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; hf_schema_field(schema, i); i++)
        g_hash_table_add(known, hf_schema_field(schema, i)->name);
    Search search = {names, known, .fields = fields};
    HfQuery query = hf_scan_query(store, filters);
    query.choice = HF_CELLS_NEWEST;
    query.skips_values = true;
    bool ok = search_cells(&search, &query, error);
    hf_buffer_clear(&search.name);
    g_ptr_array_sort(fields, compare_fields);
    return ok ? g_steal_pointer(&fields) : NULL;
}

GPtrArray *hf_assume_columns(const HfSchema *schema, const char *const *names) {
    GPtrArray *fields = g_ptr_array_new_with_free_func((GDestroyNotify)hf_field_free);
    for (; *names; names++) {
        g_auto(HfBuffer) family = {0};
        g_auto(HfBuffer) qualifier = {0};
        HfKey key = {0};
        if (!hf_schema_find(schema, hf_slice_of(*names)) && hf_column_parse(hf_slice_of(*names), &key) &&
            hf_unescape(key.family, &family) && hf_unescape(key.qualifier, &qualifier))
            g_ptr_array_add(fields,
                            hf_column_field_new(hf_buffer_slice(&family), hf_buffer_slice(&qualifier)));
    }
    return fields;
}
