#include "table/layers.h"

#include "cursor/merge_cursor.h"
#include "table/overlay.h"
#include "table/table_store.h"
#include "verify/verify.h"

typedef struct {
    HfStore store;
    GPtrArray *stores;
} Layers;

/* Counting from the newest. NULL past the oldest. */
static HfStore *layer(const HfStore *store, unsigned depth) {
    const GPtrArray *stores = ((const Layers *)store)->stores;
    return depth < stores->len ? stores->pdata[stores->len - 1 - depth] : NULL;
}

static HfCursor *layers_cursor(HfStore *store, const HfSelection *selection) {
    GPtrArray *cursors = hf_cursor_array_new();
    for (unsigned i = 0; layer(store, i); i++)
        g_ptr_array_add(cursors, layer(store, i)->class->cursor(layer(store, i), selection));
    return hf_merge_cursor_new(store->order, cursors, false);
}

static bool layers_visit_parts(HfStore *store, HfRange range, const HfSelection *selection,
                               HfPartVisitor *visit, void *data, GError **error) {
    for (unsigned i = 0; layer(store, i); i++)
        if (!layer(store, i)->class->visit_parts(layer(store, i), range, selection, visit, data, error))
            return false;
    return true;
}

static bool layers_list_families(HfStore *store, GHashTable *names, GError **error) {
    for (unsigned i = 0; layer(store, i); i++)
        if (!layer(store, i)->class->list_families(layer(store, i), names, error))
            return false;
    return true;
}

/* The newest descriptor decides. */
static HfFamilyRules layers_rules(HfStore *store, HfSlice family) {
    for (unsigned i = 0; layer(store, i); i++)
        if (hf_store_as_table(layer(store, i))->families)
            return hf_store_rules(layer(store, i), family);
    return HF_NO_FAMILY_RULES;
}

/* A cell does not say which layer it is from, but the names of MOB files are unique. */
static bool layers_resolve(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error) {
    g_autoptr(GError) fault = NULL;
    for (unsigned i = 0; layer(store, i) && !hf_error_is_transient(fault); i++) {
        g_clear_error(&fault);
        if (layer(store, i)->class->resolve(layer(store, i), cell, scratch, &fault))
            return true;
    }
    return hf_check(fault, error);
}

static bool layers_verify(HfStore *store, HfFindings *findings, GError **error) {
    for (unsigned i = 0; layer(store, i); i++)
        if (!hf_store_verify(layer(store, i), findings, error))
            return false;
    return true;
}

static void layers_free(HfStore *store) {
    g_ptr_array_unref(((Layers *)store)->stores);
    g_free(store);
}

static const HfStoreClass layers_class = {layers_cursor, layers_visit_parts, layers_list_families,
                                          layers_free,   layers_rules,       layers_resolve,
                                          layers_verify};

HfStore *hf_store_top(HfStore *store) {
    return store->class == &layers_class ? layer(store, 0) : hf_overlay_table(store);
}

static bool add_layer(HfStore *store, HfStore *base, GError **error) {
    hf_stat_restrict(&store->stat, &base->stat);
    store->stat.size += base->stat.size;
    store->file_count += base->file_count;
    store->is_remote |= base->is_remote;
    return base->order == store->order ||
           hf_invalid(error, "this base keeps its rows in another order than the source") ||
           hf_fail_at(error, hf_store_as_table(base)->path, HF_NO_OFFSET);
}

static bool warn_of_write_order(HfStore *store, GError **error) {
    g_autoptr(GPtrArray) families = hf_store_families(store, error);
    for (unsigned i = 0; families && i < families->len; i++) {
        if (layers_rules(store, hf_slice_of(families->pdata[i])).has_new_version_behavior) {
            hf_context_warn(store->context,
                            "under NEW_VERSION_BEHAVIOR the sequence ids decide what a marker "
                            "hides, and those of -o base may not go with the source's");
            break;
        }
    }
    return families != NULL;
}

HfStore *hf_layers_new(GPtrArray *stores, GError **error) {
    Layers *layers = g_new(Layers, 1);
    *layers = (Layers){*(HfStore *)stores->pdata[stores->len - 1], stores};
    layers->store.class = &layers_class;
    g_autoptr(HfStore) store = &layers->store;
    for (unsigned i = 1; layer(store, i); i++)
        if (!add_layer(store, layer(store, i), error))
            return NULL;
    return warn_of_write_order(store, error) ? g_steal_pointer(&store) : NULL;
}
