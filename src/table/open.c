#include "table/open.h"

#include "base/url.h"
#include "file/identify.h"
#include "store/file_store.h"
#include "table/table_store.h"

void hf_collection_clear(HfCollection *collection) {
    g_clear_pointer(&collection->folder, g_free);
    g_clear_pointer(&collection->log, hf_source_unref);
}

/* The one file of a mount stays open, so that its trailer and index outlast any trouble with the source. */
static HfStore *open_file(HfContext *context, const char *path, HfCollection *collection, GError **error) {
    g_autoptr(HfSource) source = context->volume->open(context->volume, path, error);
    g_autoptr(HfStore) store = source ? hf_file_store_open(context, source, error) : NULL;
    if (store)
        return hf_file_store_keep_open(store, error) ? g_steal_pointer(&store) : NULL;
    HfContent content = HF_CONTENT_OTHER;
    if (source && hf_error_is(*error, HF_ERROR_NOT_HFILE) && hf_identify(source, &content, NULL) &&
        content == HF_CONTENT_HUDI_LOG)
        collection->log = hf_source_ref(source);
    return NULL;
}

/* `*as_file` is why it did not open as a file. That stands, unless there was no file to speak of. */
static void look_for_folder(HfContext *context, const char *path, HfCollection *collection,
                            GError **as_file) {
    g_autoptr(GError) fault = NULL;
    if (context->volume->stat(context->volume, path, &collection->stat, &fault) &&
        S_ISDIR(collection->stat.mode)) {
        collection->folder = g_strdup(path);
    } else if (hf_error_is_transient(fault) || (fault && hf_error_is(*as_file, HF_ERROR_NOT_FOUND) &&
                                                !hf_error_is(fault, HF_ERROR_UNSUPPORTED))) {
        g_clear_error(as_file);
        *as_file = g_steal_pointer(&fault);
    }
}

static void explain_collection(const char *location, GError **error) {
    hf_error_set(
        error, HF_ERROR_NOT_HFILE,
        "this holds several files; `hfile ls` and `hfile cat` reach each, and -o table merges a table's");
    hf_error_locate(error, location, HF_NO_OFFSET);
}

/* It is tried as a file first, which spares a remote file a request. */
HfStore *hf_store_open(HfContext *context, const char *location, HfCollection *collection, GError **error) {
    /* The folders above a folder tell the table and the root. */
    g_autofree char *real = hf_path_resolve(location);
    if (context->settings->table)
        return hf_table_open(context, real, error);
    g_auto(HfCollection) unwanted = {0};
    g_autoptr(GError) fault = NULL;
    collection = collection ? collection : &unwanted;
    HfStore *store = open_file(context, hf_is_url(location) ? real : location, collection, &fault);
    if (!store && !collection->log && !hf_error_is_transient(fault))
        look_for_folder(context, real, collection, &fault);
    if (collection->folder || collection->log)
        explain_collection(location, error);
    else
        hf_check(fault, error);
    return store;
}
