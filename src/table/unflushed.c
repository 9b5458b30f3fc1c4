#include "table/unflushed.h"

typedef struct {
    HfStore store;
    HfStore *table;
} Unflushed;

static HfStore *table_of(HfStore *store) {
    return ((Unflushed *)store)->table;
}

static HfSelection narrow(const HfSelection *selection) {
    HfSelection narrowed = *selection;
    narrowed.origin = HF_FROM_LOGS;
    return narrowed;
}

static HfCursor *store_cursor(HfStore *store, const HfSelection *selection) {
    HfSelection edits = narrow(selection);
    return table_of(store)->class->cursor(table_of(store), &edits);
}

static bool store_visit_parts(HfStore *store, HfRange range, const HfSelection *selection,
                              HfPartVisitor *visit, void *data, GError **error) {
    HfSelection edits = narrow(selection);
    return table_of(store)->class->visit_parts(table_of(store), range, &edits, visit, data, error);
}

static bool store_list_families(HfStore *store, GHashTable *names, GError **error) {
    return table_of(store)->class->list_families(table_of(store), names, error);
}

static void store_free(HfStore *store) {
    g_free(store);
}

HfStore *hf_unflushed_store_new(HfTable *table) {
    static const HfStoreClass class = {store_cursor, store_visit_parts, store_list_families,
                                       .free = store_free};
    Unflushed *self = g_new(Unflushed, 1);
    *self = (Unflushed){table->store, &table->store};
    self->store.class = &class;
    return &self->store;
}
