#include "store/file_store.h"

#include "base/url.h"
#include "cursor/merge_cursor.h"
#include "file/file_cursor.h"
#include "file/unordered_cursor.h"

typedef struct {
    HfStore store;
    HfPooledFile file;
    HfOnce prepared;
    HfPinnedFile *kept;
} FileStore;

static HfCursor *store_cursor(HfStore *store, const HfSelection *selection) {
    HfPooledFile *file = hf_store_as_file(store);
    if (!hf_selection_has_times(selection, file->oldest, HF_NO_FAMILY_RULES))
        return hf_merge_cursor_new(store->order, hf_cursor_array_new(), false);
    HfCursor *cursor = hf_file_cursor_new(file, selection->mode);
    return store->order == HF_ORDER_UNKNOWN ? hf_unordered_cursor_new(cursor) : cursor;
}

static bool store_visit_parts(HfStore *store, G_GNUC_UNUSED HfRange range, const HfSelection *selection,
                              HfPartVisitor *visit, void *data, GError **error) {
    return !hf_selection_has_times(selection, hf_store_as_file(store)->oldest, HF_NO_FAMILY_RULES) ||
           visit(&(HfStorePart){.store = store}, data, error);
}

static void add_family(const HfFile *file, HfSlice flat_key, GHashTable *names) {
    HfKey key;
    if (hf_key_parse(file->layout.keys, flat_key, &key))
        g_hash_table_add(names,
                         g_strndup(key.family.size ? (const char *)key.family.data : "", key.family.size));
}

/* HBase writes one family to a file, so the first key and the last will do. */
static bool store_list_families(HfStore *store, GHashTable *names, GError **error) {
    g_autoptr(HfPinnedFile) file = hf_file_pin(hf_store_as_file(store), error);
    if (file && file->root.count) {
        add_family(file, file->root.entries[0].key, names);
        add_family(file, file->last_key, names);
    }
    return file != NULL;
}

static void store_free(HfStore *store) {
    FileStore *self = (FileStore *)store;
    g_clear_pointer(&self->kept, hf_file_unpin);
    hf_pooled_file_clear(&self->file);
    g_free(self);
}

static const HfStoreClass file_class = {store_cursor, store_visit_parts, store_list_families,
                                        .free = store_free};

HfPooledFile *hf_store_as_file(HfStore *store) {
    return store && store->class == &file_class ? &((FileStore *)store)->file : NULL;
}

HfStore *hf_file_store_new(HfContext *context, HfSource *source) {
    FileStore *self = g_new(FileStore, 1);
    *self = (FileStore){.store = {.class = &file_class,
                                  .context = context,
                                  .stat = source->stat,
                                  .file_count = 1,
                                  .is_remote = hf_is_url(source->path)}};
    hf_pooled_file_init(&self->file, context, source);
    return &self->store;
}

static bool learn_order(void *data, GError **error) {
    FileStore *self = data;
    g_autoptr(HfPinnedFile) file = hf_file_pin(&self->file, error);
    if (file)
        self->store.order = file->order;
    return file != NULL;
}

bool hf_file_store_prepare(HfStore *store, GError **error) {
    return hf_once_run(&((FileStore *)store)->prepared, learn_order, store, error);
}

HfStore *hf_file_store_open(HfContext *context, HfSource *source, GError **error) {
    g_autoptr(HfStore) store = hf_file_store_new(context, source);
    return hf_file_store_prepare(store, error) ? g_steal_pointer(&store) : NULL;
}

bool hf_file_store_keep_open(HfStore *store, GError **error) {
    FileStore *self = (FileStore *)store;
    self->kept = hf_file_pin(&self->file, error);
    return self->kept != NULL;
}
