#include "table/overlay.h"

#include "cursor/merge_cursor.h"
#include "verify/verify.h"

typedef struct {
    HfStore store;
    HfStore *table, *edits;
} Overlay;

static HfCursor *overlay_cursor(HfStore *store, const HfSelection *selection) {
    const Overlay *overlay = (Overlay *)store;
    GPtrArray *cursors = hf_cursor_array_new();
    if (overlay->edits)
        g_ptr_array_add(cursors, overlay->edits->class->cursor(overlay->edits, selection));
    g_ptr_array_add(cursors, overlay->table->class->cursor(overlay->table, selection));
    return hf_merge_cursor_new(store->order, cursors, true);
}

static bool overlay_visit_parts(HfStore *store, HfRange range, const HfSelection *selection,
                                HfPartVisitor *visit, void *data, GError **error) {
    const Overlay *overlay = (Overlay *)store;
    return overlay->table->class->visit_parts(overlay->table, range, selection, visit, data, error) &&
           (!overlay->edits || visit(&(HfStorePart){.store = overlay->edits}, data, error));
}

static bool overlay_list_families(HfStore *store, GHashTable *names, GError **error) {
    return hf_overlay_table(store)->class->list_families(hf_overlay_table(store), names, error);
}

static HfFamilyRules overlay_rules(HfStore *store, HfSlice family) {
    return hf_store_rules(hf_overlay_table(store), family);
}

static bool overlay_resolve(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error) {
    return hf_overlay_table(store)->class->resolve(hf_overlay_table(store), cell, scratch, error);
}

static bool overlay_verify(HfStore *store, HfFindings *findings, GError **error) {
    return hf_store_verify(hf_overlay_table(store), findings, error);
}

static void overlay_free(HfStore *store) {
    g_clear_pointer(&((Overlay *)store)->edits, hf_store_free);
    g_free(store);
}

static const HfStoreClass overlay_class = {overlay_cursor, overlay_visit_parts, overlay_list_families,
                                           overlay_free,   overlay_rules,       overlay_resolve,
                                           overlay_verify};

HfStore *hf_overlay_table(HfStore *store) {
    return store->class == &overlay_class ? ((Overlay *)store)->table : store;
}

HfStore *hf_overlay_new(HfStore *table, HfStore *edits) {
    Overlay *overlay = g_new(Overlay, 1);
    *overlay = (Overlay){*table, table, edits};
    overlay->store.class = &overlay_class;
    return &overlay->store;
}
