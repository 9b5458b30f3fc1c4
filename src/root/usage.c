#include "root/usage.h"

#include "base/text.h"
#include "table/live_files.h"
#include "table/mob.h"
#include "table/roaming.h"
#include "table/table_store.h"

typedef struct {
    const HfRootItem *item;
    bool is_known;
    uint64_t size, own_size;
} Holder;

typedef struct {
    uint64_t size;
    Holder *first, *latest; /* they differ if it is shared */
} File;

typedef struct {
    GPtrArray *holders;
    GHashTable *files; /* from an address to its File */
} Usage;

/* The listing of a link or a reference gives its own size, and a manifest need not give any. A file that is
 * missing takes no room. */
static bool find_size(const HfStoreFile *file, const HfListedFile *listed, uint64_t *size, GError **error) {
    g_autoptr(GError) fault = NULL;
    *size = listed->is_in_folder && (file->is_link || file->is_reference) ? 0 : listed->size;
    g_autoptr(HfSource) source =
        *size ? NULL : hf_roaming_open(file->home, hf_store_file_target(file), NULL, &fault);
    if (source)
        *size = source->stat.size;
    return hf_error_is_lasting(fault) || hf_check(fault, error);
}

static bool count_file(Usage *usage, Holder *holder, const HfStoreFile *named, const HfListedFile *listed,
                       GError **error) {
    g_autofree char *address = hf_file_address_text(hf_store_file_target(named));
    File *file = g_hash_table_lookup(usage->files, address);
    if (!file) {
        File found = {.first = holder};
        if (!find_size(named, listed, &found.size, error))
            return false;
        g_hash_table_insert(usage->files, g_steal_pointer(&address), file = g_memdup2(&found, sizeof found));
    }
    holder->size += file->latest == holder ? 0 : file->size;
    file->latest = holder;
    return true;
}

static bool count_region(Usage *usage, Holder *holder, const HfRegion *region, GError **error) {
    for (unsigned i = 0; i < region->families->len; i++) {
        const HfFamily *family = region->families->pdata[i];
        HfListedFile listed;
        for (size_t position = 0; hf_family_next_file(family, &position, &listed);) {
            g_autoptr(HfStore) file = &hf_listed_file_new(region, family, &listed)->store;
            if (!count_file(usage, holder, (HfStoreFile *)file, &listed, error))
                return false;
        }
    }
    return hf_check(region->error, error);
}

static bool count_table(Usage *usage, Holder *holder, GError **error) {
    const HfRoot *root = holder->item->root;
    g_autoptr(HfStore) store = hf_table_survey(root->context, holder->item->folder, root->path, error);
    HfTable *table = (HfTable *)store;
    if (!table || !hf_table_list_mob_files(table, error))
        return false;
    for (unsigned i = 0; i < table->regions->len; i++)
        if (!count_region(usage, holder, table->regions->pdata[i], error))
            return false;
    return !table->mob_region || count_region(usage, holder, table->mob_region, error);
}

static bool add_holder(HfRootItem *item, const GError *unlisted, void *data, GError **error) {
    Usage *usage = data;
    Holder *holder = g_memdup2(&(Holder){.item = item}, sizeof *holder);
    g_autoptr(GError) fault = NULL;
    g_ptr_array_add(usage->holders, holder);
    holder->is_known = hf_check(unlisted, &fault) && count_table(usage, holder, &fault);
    if (fault && !hf_error_is_transient(fault))
        hf_context_report(item->root->context, fault);
    return hf_check_transient(fault, error);
}

static void credit_sole_holder(G_GNUC_UNUSED void *address, void *data, G_GNUC_UNUSED void *unused) {
    const File *file = data;
    if (file->first == file->latest)
        file->first->own_size += file->size;
}

bool hf_put_root_usage(HfBuffer *out, HfRoot *root, GError **error) {
    g_autoptr(GPtrArray) holders = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Usage usage = {holders, files};
    if (!hf_root_item_visit(root->areas[HF_AREA_TABLES], add_holder, &usage, error) ||
        !hf_root_item_visit(root->areas[HF_AREA_SNAPSHOTS], add_holder, &usage, error))
        return false;
    g_hash_table_foreach(files, credit_sole_holder, NULL);
    for (unsigned i = 0; i < holders->len; i++) {
        const Holder *holder = holders->pdata[i];
        hf_put_field(out, hf_slice_of(holder->item->label));
        if (holder->is_known)
            hf_put_format(out, "\t%" PRIu64 "\t%" PRIu64 "\n", holder->size, holder->own_size);
        else
            hf_put_text(out, "\t-\t-\n");
    }
    return true;
}
