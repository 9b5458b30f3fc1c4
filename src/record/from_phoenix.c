/* The schema of a Phoenix table, view or index. */
#include "base/text.h"
#include "base/url.h"
#include "record/given_value.h"
#include "record/phoenix_lineage.h"
#include "record/source.h"
#include "record/sources.h"
#include "record/sql.h"
#include "value/bytes.h"
#include "value/phoenix.h"

enum { DESCENDING = 1, SINGLE_CELL = 2, FIRST_SLOT_NUMBER = 10, DIVERGED = -100 };

typedef struct {
    HfSchema *schema;
    const HfPhoenixEntry *base, *last;
    GPtrArray *columns; /* borrowed rows of the catalog, one for each field */
} Build;

static bool is_index(const HfPhoenixEntry *entry) {
    return hf_slice_is(hf_catalog_bytes(entry->header, "TABLE_TYPE"), "i");
}

static int compare_positions(const void *a, const void *b) {
    return HF_COMPARE(hf_catalog_number(*(HfCatalogRow *const *)a, "ORDINAL_POSITION", 0),
                      hf_catalog_number(*(HfCatalogRow *const *)b, "ORDINAL_POSITION", 0));
}

static gboolean is_same_column(const void *left, const void *right) {
    const HfCatalogRow *a = left, *b = right;
    return g_str_equal(a->name, b->name) && g_str_equal(a->family, b->family);
}

/* A view that has dropped a column of its parent's takes none that is added later. Before Phoenix 4.15, such
 * a view kept no note of the drop, and listed all its columns itself. */
static void forget_unshared(GPtrArray *columns, const HfPhoenixEntry *view) {
    if (hf_catalog_number(view->header, "BASE_COLUMN_COUNT", 0) != DIVERGED)
        return;
    bool notes_drops = hf_phoenix_find_link(view, HF_LINK_DROPS_COLUMN);
    for (unsigned i = columns->len; i--;) {
        const HfCatalogRow *column = columns->pdata[i];
        if (!notes_drops || (*column->family && column->created > view->header->created))
            g_ptr_array_remove_index(columns, i);
    }
}

/* A view's own row for a column of its parent's takes that one's place. */
static void add_columns(GPtrArray *columns, const HfPhoenixEntry *entry) {
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    g_ptr_array_extend(rows, entry->rows, NULL, NULL);
    g_ptr_array_sort(rows, compare_positions);
    forget_unshared(columns, entry);
    for (unsigned i = 0, number = 0; i < rows->len && columns->len <= HF_MAX_FIELDS; i++) {
        HfCatalogRow *row = rows->pdata[i];
        unsigned link = hf_catalog_code(row, "LINK_TYPE");
        bool is_known = g_ptr_array_find_with_equal_func(columns, row, is_same_column, &number);
        if (link == HF_LINK_DROPS_COLUMN && is_known)
            g_ptr_array_remove_index(columns, number);
        else if (link || !*row->name || !hf_catalog_bytes(row, "DATA_TYPE").size)
            continue;
        else if (is_known)
            columns->pdata[number] = row;
        else
            g_ptr_array_add(columns, row);
    }
}

static char *name_field(const GPtrArray *columns, const HfCatalogRow *column) {
    for (unsigned i = 0; i < columns->len && *column->family; i++)
        if (columns->pdata[i] != column &&
            g_str_equal(((HfCatalogRow *)columns->pdata[i])->name, column->name))
            return g_strconcat(column->family, ".", column->name, NULL);
    return g_strdup(column->name);
}

static bool read_type(const HfCatalogRow *column, HfType *type, GError **error) {
    int64_t code = hf_catalog_number(column, "DATA_TYPE", 0);
    g_autofree char *name = hf_excerpt(hf_slice_of(column->name));
    *type = (HfType){.is_descending = hf_catalog_number(column, "SORT_ORDER", 0) == DESCENDING};
    if (!hf_phoenix_type_of_code(code, type))
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "column %s has the DATA_TYPE %" PRId64 ", which is unknown here", name, code);
    if (!type->coding->width) {
        type->size = (uint32_t)MAX(hf_catalog_number(column, "COLUMN_SIZE", 0), 0);
        type->scale = (int32_t)hf_catalog_number(column, "DECIMAL_DIGITS", 0);
    }
    return true;
}

/* An encoded qualifier is a number, whose top bit is flipped if it has one byte or two. */
static void place_in_family(const Build *build, HfField *field, const HfCatalogRow *column) {
    HfSlice qualifier = hf_catalog_bytes(column, "COLUMN_QUALIFIER");
    if (hf_catalog_code(build->base->header, "IMMUTABLE_STORAGE_SCHEME") == SINGLE_CELL) {
        uint64_t flip = qualifier.size == 1 || qualifier.size == 2 ? hf_top_bit(qualifier.size) : 0;
        field->packing = HF_PHOENIX_SLOT;
        field->slot = (uint32_t)(hf_bits_of(hf_slice_head(qualifier, 4)) ^ flip) - FIRST_SLOT_NUMBER;
        qualifier = hf_slice_of("1");
    }
    hf_field_set_column(field, hf_slice_of(column->family),
                        qualifier.size ? qualifier : hf_slice_of(column->name));
}

/* In an index, COLUMN_DEF says what is indexed. */
static bool add_field(const Build *build, const HfCatalogRow *column, GError **error) {
    HfType type;
    if (!read_type(column, &type, error))
        return false;
    g_autofree char *name = name_field(build->columns, column);
    HfField *field = hf_schema_add(build->schema, name, type);
    if (!*column->family) {
        field->key_part = build->schema->fields->len;
        return true;
    }
    place_in_family(build, field, column);
    g_auto(HfBuffer) sql = {0};
    if (hf_buffer_set(&sql, hf_catalog_bytes(column, "COLUMN_DEF")).size && !is_index(build->last))
        hf_field_set_default(field, hf_buffer_text(&sql));
    return true;
}

static HfField *find_column(void *data, const char *family, const char *name) {
    const Build *build = data;
    HfField *found = NULL;
    for (unsigned i = 0; i < build->columns->len; i++) {
        const HfCatalogRow *column = build->columns->pdata[i];
        if (!g_str_equal(column->name, name) || (family && !g_str_equal(column->family, family)))
            continue;
        if (found)
            return NULL;
        found = hf_schema_field(build->schema, i);
    }
    return found;
}

static void refuse_records(HfSchema *schema, const char *reason, HfSlice detail) {
    g_autofree char *shown = hf_escape(detail);
    if (!schema->refusal)
        schema->refusal = g_strconcat(reason, detail.size ? ": " : "", detail.size ? shown : "", NULL);
}

static void read_refusals(Build *build) {
    const HfCatalogRow *base = build->base->header, *last = build->last->header;
    HfSlice statement = hf_catalog_bytes(last, "VIEW_STATEMENT");
    if (statement.size && !hf_sql_read_view(statement, find_column, build))
        refuse_records(build->schema, "the rows of this view need SQL evaluated, so read its table instead",
                       statement);
    if (hf_catalog_code(base, "TRANSACTIONAL") || hf_catalog_code(base, "TRANSACTION_PROVIDER"))
        refuse_records(
            build->schema,
            "this table is transactional, and only its transaction manager knows which cells were committed",
            HF_EMPTY);
    if (hf_catalog_bytes(last, "VIEW_INDEX_ID").size)
        refuse_records(build->schema, "this is a local index or a view's, so read its table instead",
                       HF_EMPTY);
    if (hf_catalog_code(base, "IMMUTABLE_STORAGE_SCHEME") > SINGLE_CELL)
        refuse_records(build->schema, "this table's IMMUTABLE_STORAGE_SCHEME is unknown here", HF_EMPTY);
    if (is_index(build->last) && !hf_slice_is(hf_catalog_bytes(last, "INDEX_STATE"), "a"))
        hf_schema_warn(build->schema, "this index is not active, so it may not agree with its table");
    if (hf_catalog_bytes(last, "PHOENIX_TTL").size == 8 &&
        hf_bits_of(hf_catalog_bytes(last, "PHOENIX_TTL")) > hf_top_bit(8))
        hf_schema_warn(build->schema, "PHOENIX_TTL is not applied, so rows that have expired are shown");
}

/* Only an index with this coprocessor has its rows verified. Its marker is in its first family. */
static void read_marker(const Build *build, const HfTable *table) {
    HfSchema *schema = build->schema;
    HfSlice descriptor = table ? hf_buffer_slice(&table->schema) : HF_EMPTY;
    if (!is_index(build->last) ||
        (descriptor.size &&
         hf_slice_search(descriptor, hf_slice_of("GlobalIndexChecker")) == descriptor.size))
        return;
    for (unsigned i = 0; hf_schema_field(schema, i) && !schema->marker_family; i++)
        if (hf_schema_field(schema, i)->family)
            schema->marker_family = g_bytes_ref(hf_schema_field(schema, i)->family);
    if (!schema->marker_family)
        schema->marker_family = g_bytes_ref(schema->base_family);
    schema->marker_qualifier = hf_catalog_code(build->base->header, "ENCODING_SCHEME")
                                   ? g_bytes_new_static("\0\0\0\0", 4)
                                   : g_bytes_new_static("_0", 2);
}

/* Every row has a cell in the base table's first family, even if a view has no column there. */
static void read_layout(const Build *build, const GPtrArray *base_columns) {
    const HfCatalogRow *header = build->base->header;
    HfSlice family = hf_catalog_bytes(header, "DEFAULT_COLUMN_FAMILY");
    for (unsigned i = base_columns->len; i--;)
        if (*((HfCatalogRow *)base_columns->pdata[i])->family)
            family = hf_slice_of(((HfCatalogRow *)base_columns->pdata[i])->family);
    build->schema->base_family = hf_slice_to_bytes(family.size ? family : hf_slice_of("0"));
    build->schema->key_style =
        hf_catalog_code(header, "ROW_KEY_ORDER_OPTIMIZABLE") ? HF_PHOENIX_KEY : HF_OLD_PHOENIX_KEY;
    build->schema->salt_buckets = (unsigned)MAX(hf_catalog_number(header, "SALT_BUCKETS", 0), 0);
}

static bool apply_tenant(const Build *build, const char *tenant, GError **error) {
    HfSchema *schema = build->schema;
    g_auto(HfBuffer) usual = {0};
    g_auto(HfBuffer) stored = {0};
    if (!tenant || !hf_catalog_code(build->base->header, "MULTI_TENANT") || !schema->key->len)
        return true;
    HfField *field = schema->key->pdata[0];
    if (!hf_field_read_value(field, hf_slice_of(tenant), &usual, &stored, error))
        return false;
    if (field->required && !hf_slice_equal(hf_slice_of_bytes(field->required), hf_buffer_slice(&usual)))
        return hf_invalid(error, "this view has the rows of another tenant");
    g_bytes_unref(field->required);
    field->required = hf_slice_to_bytes(hf_buffer_slice(&usual));
    field->is_hidden = true;
    return true;
}

static char *describe_origin(const HfPhoenixEntry *entry, HfStore *catalog) {
    g_autofree char *name = hf_phoenix_full_name(entry), *shown_name = hf_escape(hf_slice_of(name));
    g_autofree char *path = hf_path_without_secrets(hf_store_path(catalog)),
                    *shown_path = hf_escape(hf_slice_of(path));
    return g_strdup_printf("Phoenix's %s, by the catalog in %s", shown_name, shown_path);
}

static HfSchema *build_schema(const GPtrArray *lineage, HfStore *catalog, const HfTable *table,
                              GError **error) {
    const HfPhoenixEntry *last = lineage->pdata[lineage->len - 1];
    g_autoptr(HfSchema) schema = hf_schema_new(describe_origin(last, catalog));
    g_autoptr(GPtrArray) columns = g_ptr_array_new();
    Build build = {schema, lineage->pdata[0], last, columns};
    for (unsigned i = 0; i < lineage->len; i++) {
        add_columns(columns, lineage->pdata[i]);
        if (i == 0)
            read_layout(&build, columns);
    }
    for (unsigned i = 0; i < columns->len; i++)
        if (!add_field(&build, columns->pdata[i], error))
            return NULL;
    read_refusals(&build);
    read_marker(&build, table);
    return hf_schema_complete(schema, NULL, error) &&
                   apply_tenant(&build, catalog->context->settings->tenant, error)
               ? g_steal_pointer(&schema)
               : NULL;
}

bool hf_schema_from_phoenix(HfStore *catalog, const HfTable *table, bool is_one_of_many, HfSchema **schema,
                            GError **error) {
    const HfTableName *name = table && table->home.table.name ? &table->home.table : NULL;
    g_autoptr(GPtrArray) lineage = hf_phoenix_lineage(catalog, name, is_one_of_many, error);
    if (lineage && lineage->len)
        *schema = build_schema(lineage, catalog, table, error);
    return (lineage && (!lineage->len || *schema)) || hf_fail_at(error, hf_store_path(catalog), HF_NO_OFFSET);
}
