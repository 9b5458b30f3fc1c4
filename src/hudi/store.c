#include "hudi/store.h"

#include "base/url.h"
#include "hudi/cursor.h"
#include "verify/verify.h"

static HfCursor *store_cursor(HfStore *store, const HfSelection *selection) {
    return hf_hudi_cursor_new(hf_store_as_hudi(store), selection->mode);
}

static bool store_visit_parts(HfStore *store, G_GNUC_UNUSED HfRange range,
                              G_GNUC_UNUSED const HfSelection *selection, HfPartVisitor *visit, void *data,
                              GError **error) {
    const HfHudiPartition *partition = hf_store_as_hudi(store);
    for (unsigned i = 0; hf_hudi_part(partition, i); i++)
        if (!visit(&(HfStorePart){.store = hf_hudi_part(partition, i)->file}, data, error))
            return false;
    return true;
}

static bool store_list_families(G_GNUC_UNUSED HfStore *store, GHashTable *names,
                                G_GNUC_UNUSED GError **error) {
    g_hash_table_add(names, g_strdup(""));
    return true;
}

static bool store_verify(HfStore *store, HfFindings *findings, GError **error) {
    const HfHudiPartition *partition = hf_store_as_hudi(store);
    findings->names_files = true;
    hf_remarks_visit(&partition->remarks, hf_remark_add_finding, findings);
    for (unsigned i = 0; hf_hudi_part(partition, i); i++)
        if (!hf_store_verify(hf_hudi_part(partition, i)->file, findings, error))
            return false;
    return true;
}

static void store_free(HfStore *store) {
    hf_hudi_partition_clear(hf_store_as_hudi(store));
    g_free(store);
}

static const HfStoreClass partition_class = {store_cursor, store_visit_parts, store_list_families, store_free,
                                             .verify = store_verify};

HfHudiPartition *hf_store_as_hudi(HfStore *store) {
    return store->class == &partition_class ? (HfHudiPartition *)store : NULL;
}

HfStore *hf_hudi_store_open(HfContext *context, const char *path, HfStat stat, const GArray *entries,
                            GError **error) {
    HfHudiPartition *partition = g_new(HfHudiPartition, 1);
    stat.size = 0;
    *partition =
        (HfHudiPartition){{&partition_class, context, HF_ORDER_BYTES, stat, .is_remote = hf_is_url(path)},
                          .path = g_strdup(path)};
    g_autoptr(HfStore) store = &partition->store;
    if (hf_hudi_partition_load(partition, entries, error))
        return g_steal_pointer(&store);
    hf_error_require(error);
    hf_error_locate(error, path, HF_NO_OFFSET);
    return NULL;
}
