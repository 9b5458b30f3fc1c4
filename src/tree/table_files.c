/* files/ mirrors the folder that was mounted: REGION/FAMILY/FILE, or only the last two, or one. A folder of
 * it has the Branch as its key. */
#include "base/text.h"
#include "table/live_files.h"
#include "table/table.h"
#include "tree/branches.h"

typedef struct {
    HfRegion *region;
    HfFamily *family;
} Branch;

static Branch branch_of(const HfNode *folder) {
    const HfTable *table = hf_node_table(folder);
    Branch branch = {0};
    if (folder->key_size)
        memcpy(&branch, folder->key, sizeof branch);
    else if (table->kind != HF_TABLE && table->kind != HF_SNAPSHOT)
        branch.region = table->regions->pdata[0];
    if (table->kind == HF_FAMILY && branch.region)
        branch.family = branch.region->families->pdata[0];
    return branch;
}

/* Sets `*live` if the items are store files, which last only while that is pinned. */
static const GPtrArray *items_of(const HfNode *folder, Branch branch, HfLiveFiles **live, GError **error) {
    if (branch.family) {
        *live = hf_live_files_pin(branch.region, branch.family, error);
        return *live ? (*live)->files : NULL;
    }
    return branch.region ? branch.region->families : hf_node_table(folder)->regions;
}

/* A manifest can hold any name, so they are escaped. */
static char *name_of(Branch branch, void *item, HfBuffer *out) {
    const char *name = branch.family   ? ((HfStoreFile *)item)->name
                       : branch.region ? ((HfFamily *)item)->name
                                       : ((HfRegion *)item)->name;
    out->size = 0;
    hf_put_name(out, hf_slice_of(name));
    out->size = MIN(out->size, NAME_MAX);
    return hf_buffer_text(out);
}

static HfNode *item_node_new(HfNode *folder, Branch branch, void *item) {
    if (!branch.family) {
        branch = branch.region ? (Branch){branch.region, item} : (Branch){item, NULL};
        return hf_node_new(&hf_table_files_class, folder, 0, hf_slice(&branch, sizeof branch));
    }
    /* The node may outlast the open family, so it gets a store of its own. */
    const HfStoreFile *file = item;
    if (file->whole && !file->is_link && !file->is_reference)
        return hf_file_node_new(folder, hf_store_as_file(file->whole)->source);
    return hf_branch_new(&hf_pointer_class, folder, &hf_view_new(&hf_store_file_copy(file)->store)->subject);
}

static HfNode *lookup_item(HfNode *folder, HfSlice name, GError **error) {
    Branch branch = branch_of(folder);
    g_autoptr(HfLiveFiles) live = NULL;
    const GPtrArray *items = items_of(folder, branch, &live, error);
    if (!items)
        return NULL;
    g_auto(HfBuffer) text = {0};
    for (unsigned i = 0; i < items->len; i++)
        if (hf_slice_is(name, name_of(branch, items->pdata[i], &text)))
            return item_node_new(folder, branch, items->pdata[i]);
    return hf_node_not_found(error);
}

static bool list_items(HfNode *folder, HfLister *lister, GError **error) {
    Branch branch = branch_of(folder);
    g_autoptr(HfLiveFiles) live = NULL;
    const GPtrArray *items = items_of(folder, branch, &live, error);
    if (!items)
        return false;
    g_auto(HfBuffer) text = {0};
    for (uint64_t i = hf_lister_resume_number(lister); i < items->len; i++) {
        const char *name = name_of(branch, items->pdata[i], &text);
        if (!hf_lister_add_numbered(lister, name, item_node_new(folder, branch, items->pdata[i]), i))
            break;
    }
    return true;
}

const HfNodeClass hf_table_files_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_item, .list = list_items};
