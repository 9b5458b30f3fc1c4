#include "record/find.h"

#include "base/text.h"
#include "base/url.h"
#include "hudi/store.h"
#include "record/source.h"
#include "record/sources.h"
#include "store/file_store.h"
#include "table/replay.h"
#include "table/table_store.h"

typedef struct {
    HfStore *store;
    HfTable *table; /* NULL if it is none */
    const HfSettings *settings;
    bool is_one_of_many;
    HfSchema *schema;
} Search;

/* Each of the functions named try_ leaves the schema NULL if its source does not apply. */

static bool is_for_another_table(const Search *search) {
    const HfTableName *named = &search->schema->table,
                      *own = search->table ? &search->table->home.table : NULL;
    return search->is_one_of_many && named->name && own && own->name &&
           (!g_str_equal(named->name, own->name) || !g_str_equal(named->space, own->space));
}

static bool try_settings(Search *search, GError **error) {
    const HfSettings *settings = search->settings;
    if (hf_settings_schema_file(settings)) {
        search->schema = hf_schema_from_catalog_file(hf_buffer_slice(&search->store->context->schema_file),
                                                     settings->schema, error);
        if (!search->schema)
            return false;
        if (is_for_another_table(search))
            g_clear_pointer(&search->schema, hf_schema_free);
    } else if (settings->schema || settings->type) {
        return (search->schema = hf_schema_from_types(settings->schema ? NULL : settings->type, error));
    }
    return true;
}

/* Sets `*path`, unless the root has no catalog. */
static bool locate_catalog(const HfTable *table, char **path, GError **error) {
    const char *places[] = {"data/SYSTEM/CATALOG",
                            table->home.is_old ? "SYSTEM.CATALOG" : "data/default/SYSTEM.CATALOG"};
    HfVolume *volume = table->store.context->volume;
    for (size_t i = 0; i < G_N_ELEMENTS(places) && table->home.root && !*path; i++) {
        g_autofree char *place = g_build_filename(table->home.root, places[i], NULL);
        g_autoptr(GError) fault = NULL;
        HfStat stat;
        if (volume->stat(volume, place, &stat, &fault))
            *path = g_steal_pointer(&place);
        else if (!hf_error_is(fault, HF_ERROR_NOT_FOUND))
            return hf_check(fault, error);
    }
    return true;
}

/* In a mounted root, the catalog shares the logs that have been read already. */
static HfStore *open_catalog(const Search *search, const char *path, GError **error) {
    const HfTable *table = search->table;
    HfReplay *replay = table && !search->settings->catalog ? table->replay : NULL;
    HfTableOptions options = {.root = replay ? table->home.root : NULL,
                              .logs = replay && replay->logs != &replay->own_logs ? replay->logs : NULL};
    g_autoptr(HfStore) catalog = hf_table_open(search->store->context, path, &options, error);
    hf_error_require(error);
    if (catalog && table && !hf_table_home_may_show(&table->home, &catalog->stat))
        hf_error_set(error, HF_ERROR_IO,
                     "fewer users may read Phoenix's catalog than the table, so a mount with allow_other "
                     "does not use it");
    else
        return g_steal_pointer(&catalog);
    return NULL;
}

static bool try_phoenix(Search *search, GError **error) {
    const HfSettings *settings = search->settings;
    const HfTable *table = search->table;
    g_autofree char *path = settings->catalog ? hf_path_resolve(settings->catalog) : NULL;
    if (!table && search->is_one_of_many)
        return true;
    if (table && !locate_catalog(table, &path, error))
        return false;
    g_autoptr(HfStore) catalog = path ? open_catalog(search, path, error) : NULL;
    if (path &&
        !(catalog && hf_schema_from_phoenix(catalog, table, search->is_one_of_many, &search->schema, error)))
        return false;
    if (search->schema && table && !settings->catalog &&
        (table->kind == HF_SNAPSHOT || table->home.is_archive))
        hf_schema_warn(search->schema,
                       "the schema is the live catalog's, and may have changed since these files were "
                       "the table's; -o catalog names a snapshot of the catalog");
    if (search->schema || search->is_one_of_many ||
        !(settings->catalog || settings->view || settings->tenant))
        return true;
    return hf_invalid(error,
                      path ? "Phoenix's catalog has no table that is stored here; -o view=NAME names one"
                           : "there is no SYSTEM.CATALOG beside this; -o catalog=SOURCE names one");
}

/* Ends the visit with no text where the files do not all have the same. */
static bool note_avro_text(const HfStorePart *part, void *data, GError **error) {
    HfBuffer *text = data;
    g_autoptr(HfPinnedFile) file = part->store ? hf_file_pin(hf_store_as_file(part->store), error) : NULL;
    HfSlice own = file ? hf_file_info_get(file->info, HF_INFO_AVRO_SCHEMA) : HF_EMPTY;
    bool agrees = hf_slice_has_prefix(own, hf_slice_of("{")) &&
                  (!text->size || hf_slice_equal(own, hf_buffer_slice(text)));
    hf_buffer_set(text, agrees ? own : HF_EMPTY);
    return agrees;
}

/* A partition with no logs opens as a family does. */
static bool try_hudi(Search *search, GError **error) {
    const HfHudiPartition *partition = hf_store_as_hudi(search->store);
    g_autoptr(GError) fault = NULL;
    g_auto(HfBuffer) text = {0};
    if (hf_store_as_file(search->store) || (search->table && search->table->kind == HF_FAMILY))
        hf_store_visit_all(search->store, note_avro_text, &text, &fault);
    if (fault || !(text.size || (partition && partition->schema)))
        return hf_check(fault, error);
    HfAvroSchema *avro = partition ? hf_avro_schema_new(partition->schema->json, error)
                                   : hf_avro_schema_parse(hf_buffer_slice(&text), error);
    return avro && (search->schema = hf_schema_from_avro(avro, error));
}

static bool try_the_rest(Search *search, GError **error) {
    bool is_meta =
        search->table && (search->store->order == HF_ORDER_META || search->store->order == HF_ORDER_ROOT);
    return (search->schema = is_meta ? hf_schema_from_meta() : hf_schema_from_types(NULL, error));
}

/* A lone family of a table has the descriptor of them all. */
static GPtrArray *list_families(const Search *search, GError **error) {
    const HfTable *table = search->table;
    if (!table || table->kind != HF_FAMILY || !table->families)
        return hf_store_families(search->store, error);
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(names, g_path_get_basename(table->path));
    return names;
}

/* A file or a family cannot know the fields of other families. In a table, they point to a mistake. */
static bool check_families(const Search *search, GError **error) {
    HfSchema *schema = search->schema;
    bool is_partial = !search->table || search->table->kind == HF_FAMILY;
    if (!schema->is_known || schema->avro)
        return true;
    g_autoptr(GPtrArray) families = list_families(search, error);
    const HfField *first = NULL;
    for (unsigned i = 0; families && families->len && hf_schema_field(schema, i); i++) {
        HfField *field = hf_schema_field(schema, i);
        g_auto(HfBuffer) family = {0};
        hf_put(&family, hf_slice_of_bytes(field->family));
        if (field->family &&
            !g_ptr_array_find_with_equal_func(families, hf_buffer_text(&family), g_str_equal, NULL)) {
            field->is_out_of_reach = is_partial;
            first = first ? first : field;
        }
    }
    g_autofree char *name = first ? hf_excerpt(hf_slice_of(first->name)) : NULL;
    if (first)
        hf_schema_warn(schema, "the source lacks the family of field %s, so all such fields are %s", name,
                       is_partial ? "left out" : "NULL");
    return families != NULL;
}

HfSchema *hf_schema_of_store(HfStore *store, bool is_one_of_many, GError **error) {
    static bool (*const sources[])(Search *, GError **) = {try_settings, try_phoenix, try_hudi, try_the_rest};
    Search search = {store, hf_store_table(store), store->context->settings, is_one_of_many, NULL};
    g_autoptr(GError) fault = NULL;
    for (size_t i = 0; !search.schema && sources[i](&search, &fault);)
        i++;
    g_autoptr(HfSchema) schema = search.schema;
    if (!schema || fault || !check_families(&search, &fault)) {
        hf_error_locate(&fault, hf_store_path(store), HF_NO_OFFSET);
        g_propagate_error(error, hf_error_extend(fault, "-o schema=none gives the records as text"));
        return NULL;
    }
    const HfTableName *own = search.table ? &search.table->home.table : NULL;
    if (!schema->table.name && own && own->name)
        hf_table_name_set(&schema->table, hf_slice_of(own->space), hf_slice_of(own->name));
    return g_steal_pointer(&schema);
}

void hf_schema_give_warnings(const HfSchema *schema, HfContext *context) {
    for (unsigned i = 0; i < schema->warnings->len; i++)
        hf_context_warn(context, schema->warnings->pdata[i]);
}

bool hf_schema_check_settings(HfContext *context, GError **error) {
    const HfSettings *settings = context->settings;
    g_autoptr(HfSchema) schema =
        hf_settings_schema_file(settings)
            ? hf_schema_from_catalog_file(hf_buffer_slice(&context->schema_file), settings->schema, error)
            : hf_schema_from_types(settings->type, error);
    return schema != NULL;
}
