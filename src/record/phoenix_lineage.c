#include "record/phoenix_lineage.h"

#include "base/text.h"
#include "record/sql.h"

enum { MAX_GENERATIONS = 100 };

/* These three leave `*entry` NULL if there is none. A tenant sees its own views first. */

static bool find(HfStore *catalog, const char *tenant, const char *schema, const char *name,
                 HfPhoenixEntry **entry, GError **error) {
    g_autoptr(HfPhoenixEntry) found =
        *entry ? NULL : hf_phoenix_entry_read(catalog, tenant, schema, name, error);
    if (!found)
        return *entry != NULL;
    if (!found->header)
        return !*tenant || find(catalog, "", schema, name, entry, error);
    *entry = g_steal_pointer(&found);
    return true;
}

/* By SCHEMA.NAME, or by SCHEMA:NAME where schemas are namespaces. A name may hold a dot of its own. */
static bool find_by_full_name(HfStore *catalog, const char *tenant, const char *full, HfPhoenixEntry **entry,
                              GError **error) {
    size_t size = strcspn(full, strchr(full, ':') ? ":" : ".");
    g_autofree char *schema = g_strndup(full, size);
    return (!full[size] || find(catalog, tenant, schema, full + size + 1, entry, error)) &&
           find(catalog, tenant, "", full, entry, error);
}

/* As it is stored, or as SQL would spell it: in quotes, or in any letter case. */
static bool find_as_typed(HfStore *catalog, const char *tenant, const char *typed, HfPhoenixEntry **entry,
                          GError **error) {
    g_autofree char *upper = g_ascii_strup(typed, -1), *schema = NULL, *name = NULL;
    bool is_sql = hf_sql_split_name(hf_slice_of(typed), &schema, &name);
    return find_by_full_name(catalog, tenant, typed, entry, error) &&
           (!is_sql || find(catalog, tenant, schema ? schema : "", name, entry, error)) &&
           find_by_full_name(catalog, tenant, upper, entry, error);
}

static bool refuse(HfErrorCode code, const char *name, const char *trouble, GError **error) {
    g_autofree char *shown = hf_excerpt(hf_slice_of(name));
    return hf_fail(error, code, "%s: %s", shown, trouble);
}

/* A view of a plain HBase table has no parent, though it may link to its own name. */
static bool add_parent(HfStore *catalog, GPtrArray *lineage, bool *has_parent, GError **error) {
    const HfPhoenixEntry *child = lineage->pdata[0];
    const HfCatalogRow *view = hf_phoenix_find_link(child, HF_LINK_TO_PARENT);
    const HfCatalogRow *link = view ? view : hf_phoenix_find_link(child, HF_LINK_TO_TABLE);
    g_autoptr(HfPhoenixEntry) parent = NULL;
    *has_parent = false;
    if (!link || !hf_slice_is(hf_catalog_bytes(child->header, "TABLE_TYPE"), "v"))
        return true;
    if (!find_by_full_name(catalog, view ? child->tenant : "", link->family, &parent, error))
        return false;
    if (!parent || lineage->len > MAX_GENERATIONS)
        return refuse(HF_ERROR_DAMAGED, link->family,
                      "Phoenix's catalog lacks this parent of a view, or goes in a circle", error);
    *has_parent = !g_str_equal(parent->tenant, child->tenant) ||
                  !g_str_equal(parent->schema, child->schema) || !g_str_equal(parent->name, child->name);
    if (*has_parent)
        g_ptr_array_insert(lineage, 0, g_steal_pointer(&parent));
    return true;
}

/* Takes over `entry`, which may be NULL. */
static GPtrArray *lineage_of(HfStore *catalog, HfPhoenixEntry *entry, GError **error) {
    g_autoptr(GPtrArray) lineage = g_ptr_array_new_with_free_func((GDestroyNotify)hf_phoenix_entry_free);
    if (entry)
        g_ptr_array_add(lineage, entry);
    for (bool has_parent = entry != NULL; has_parent;)
        if (!add_parent(catalog, lineage, &has_parent, error))
            return NULL;
    return g_steal_pointer(&lineage);
}

static bool is_stored_in(const HfPhoenixEntry *base, const HfTableName *table) {
    HfSlice moved = hf_catalog_bytes(base->header, "PHYSICAL_TABLE_NAME");
    bool is_mapped = hf_catalog_code(base->header, "IS_NAMESPACE_MAPPED");
    g_autofree char *name = hf_table_name_text(table);
    g_auto(HfBuffer) own = {0};
    hf_put_format(&own, "%s%s", base->schema, !*base->schema ? "" : is_mapped ? ":" : ".");
    hf_put(&own, moved.size ? moved : hf_slice_of(base->name));
    return hf_slice_is(hf_buffer_slice(&own), name);
}

static GPtrArray *lineage_of_table(HfStore *catalog, const HfTableName *table, GError **error) {
    g_autofree char *name = table ? hf_table_name_text(table) : NULL;
    g_autoptr(HfPhoenixEntry) entry = NULL;
    if (name && !find_by_full_name(catalog, "", name, &entry, error))
        return NULL;
    return lineage_of(catalog, entry && is_stored_in(entry, table) ? g_steal_pointer(&entry) : NULL, error);
}

GPtrArray *hf_phoenix_lineage(HfStore *catalog, const HfTableName *table, bool is_one_of_many,
                              GError **error) {
    const HfSettings *settings = catalog->context->settings;
    HfPhoenixEntry *view = NULL;
    if (!settings->view)
        return lineage_of_table(catalog, table, error);
    if (!find_as_typed(catalog, settings->tenant ? settings->tenant : "", settings->view, &view, error))
        return NULL;
    g_autoptr(GPtrArray) lineage = lineage_of(catalog, view, error);
    if (!lineage || (lineage->len && (!table || is_stored_in(lineage->pdata[0], table))))
        return g_steal_pointer(&lineage);
    if (lineage->len && is_one_of_many)
        return lineage_of_table(catalog, table, error);
    refuse(HF_ERROR_INVALID, settings->view,
           lineage->len ? "this view's rows are in another table"
                        : "Phoenix's catalog has no such view; a tenant's view needs -o tenant too",
           error);
    return NULL;
}
