#include "table/open.h"

#include "base/url.h"
#include "file/identify.h"
#include "store/file_store.h"
#include "table/layers.h"
#include "table/table_store.h"
#include "wal/reader.h"

void hf_collection_clear(HfCollection *collection) {
    g_clear_pointer(&collection->folder, g_free);
    g_clear_pointer(&collection->log, hf_source_unref);
}

/* `*as_file` is why it is no HFile, and stands unless the source fails. */
static void look_for_log(HfSource *source, HfCollection *collection, GError **as_file) {
    g_autoptr(GError) fault = NULL;
    HfContent content = HF_CONTENT_OTHER;
    bool is_wal = false;
    if (hf_identify(source, &content, &fault) && content == HF_CONTENT_HUDI_LOG)
        *collection = (HfCollection){HF_COLLECTION_HUDI_LOG, .log = hf_source_ref(source)};
    else if (!fault && hf_wal_identify(source, &is_wal, &fault) && is_wal)
        *collection = (HfCollection){HF_COLLECTION_WAL, .log = hf_source_ref(source)};
    if (fault) {
        g_clear_error(as_file);
        *as_file = g_steal_pointer(&fault);
    }
}

/* The one file of a mount stays open, so that its trailer and index outlast any trouble with the source. */
static HfStore *open_file(HfContext *context, const char *path, HfCollection *collection, GError **error) {
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, error);
    g_autoptr(HfStore) store = source ? hf_file_store_open(context, source, error) : NULL;
    if (store)
        return hf_file_store_keep_open(store, error) ? g_steal_pointer(&store) : NULL;
    if (source && hf_error_is(*error, HF_ERROR_NOT_HFILE))
        look_for_log(source, collection, error);
    return NULL;
}

/* `*as_file` is why it did not open as a file. That stands, unless there was no file to speak of. */
static void look_for_folder(HfContext *context, const char *path, HfCollection *collection,
                            GError **as_file) {
    g_autoptr(GError) fault = NULL;
    if (context->volume->stat(context->volume, path, &collection->stat, &fault) &&
        S_ISDIR(collection->stat.mode)) {
        collection->kind = HF_COLLECTION_FOLDER;
        collection->folder = g_strdup(path);
    } else if (hf_error_is_transient(fault) || (fault && hf_error_is(*as_file, HF_ERROR_NOT_FOUND) &&
                                                !hf_error_is(fault, HF_ERROR_UNSUPPORTED))) {
        g_clear_error(as_file);
        *as_file = g_steal_pointer(&fault);
    }
}

static const char *describe_collection(HfContext *context, const HfCollection *collection) {
    if (collection->kind == HF_COLLECTION_ROOT)
        return HF_ROOT_IS_NO_TABLE;
    if (collection->kind == HF_COLLECTION_WAL)
        return "this is an HBase write-ahead log (WAL), not an HFile; mount it, or use `hfile scan`";
    g_autoptr(GArray) entries =
        collection->folder ? hf_volume_list(context->volume, collection->folder, NULL) : NULL;
    return entries && hf_folder_is_root(context->volume, collection->folder, entries)
               ? "this is an HBase root; with -o table, `hfile info` and hfilefs show its tables, snapshots "
                 "and logs"
               : "this holds several files; `hfile ls` and `hfile cat` reach each, and -o table merges a "
                 "table's";
}

void hf_collection_explain(HfContext *context, const HfCollection *collection, GError **error) {
    hf_error_set(error, HF_ERROR_NOT_HFILE, "%s", describe_collection(context, collection));
}

/* It is tried as a file first, which spares a remote file a request. */
static HfStore *open_plain(HfContext *context, const char *location, HfCollection *collection,
                           GError **error) {
    g_autofree char *real = hf_path_resolve(location);
    g_autoptr(GError) fault = NULL;
    HfStore *store = open_file(context, hf_is_url(location) ? real : location, collection, &fault);
    if (!store && !collection->kind && !hf_error_is_transient(fault))
        look_for_folder(context, real, collection, &fault);
    if (!collection->kind)
        hf_check(fault, error);
    return store;
}

/* The folders above a folder tell the table and the root. */
static HfStore *open_table(HfContext *context, const char *location, bool is_as_it_stands, GError **error) {
    g_autofree char *real = hf_path_resolve(location);
    HfTableOptions options = {.may_be_hudi = !context->settings->base, .is_as_it_stands = is_as_it_stands};
    return hf_table_open(context, real, &options, error);
}

/* The image of a full backup is a root with no tables and one snapshot, and stands for that snapshot. */
static char *resolve_backup_image(HfVolume *volume, const char *location) {
    g_autofree char *real = hf_path_resolve(location);
    g_autofree char *folder = g_build_filename(real, ".hbase-snapshot", NULL);
    g_autoptr(GArray) top = hf_volume_list(volume, real, NULL);
    if (!top || !hf_entries_find(top, ".hbase-snapshot") || hf_entries_find(top, "data"))
        return g_steal_pointer(&real);
    g_autoptr(GArray) snapshots = hf_volume_list(volume, folder, NULL);
    unsigned first = snapshots && hf_entries_find(snapshots, ".tmp") ? 1 : 0;
    return snapshots && snapshots->len == first + 1
               ? g_build_filename(folder, g_array_index(snapshots, HfEntry, first).name, NULL)
               : g_steal_pointer(&real);
}

/* Takes over `top`. */
static HfStore *lay_over_bases(HfContext *context, HfStore *top, GError **error) {
    const GPtrArray *bases = context->settings->base;
    g_autoptr(GPtrArray) layers = g_ptr_array_new_with_free_func((GDestroyNotify)hf_store_free);
    g_ptr_array_add(layers, top);
    for (unsigned i = 0; i < bases->len; i++) {
        g_autofree char *location = resolve_backup_image(context->volume, bases->pdata[i]);
        HfStore *base = open_table(context, location, true, error);
        if (!base)
            return NULL;
        g_ptr_array_insert(layers, (int)i, base);
    }
    return hf_layers_new(g_steal_pointer(&layers), error);
}

static HfStore *open_merged(HfContext *context, const char *location, HfCollection *collection,
                            GError **error) {
    g_autoptr(GError) fault = NULL;
    HfStore *table = open_table(context, location, false, &fault);
    if (table)
        return context->settings->base ? lay_over_bases(context, table, error) : table;
    if (hf_error_is(fault, HF_ERROR_NOT_HFILE) && !context->settings->base) {
        collection->kind = HF_COLLECTION_ROOT;
        collection->folder = hf_path_resolve(location);
        return NULL;
    }
    hf_check(fault, error);
    return NULL;
}

HfStore *hf_store_open(HfContext *context, const char *location, HfCollection *collection, GError **error) {
    g_auto(HfCollection) unwanted = {0};
    collection = collection ? collection : &unwanted;
    HfStore *store =
        (context->settings->table ? open_merged : open_plain)(context, location, collection, error);
    if (collection->kind && collection == &unwanted) {
        hf_collection_explain(context, collection, error);
        hf_error_locate(error, location, HF_NO_OFFSET);
    }
    return store;
}

HfStore *hf_store_open_as_it_stands(HfContext *context, const char *location, GError **error) {
    return context->settings->table ? open_table(context, location, true, error)
                                    : hf_store_open(context, location, NULL, error);
}
