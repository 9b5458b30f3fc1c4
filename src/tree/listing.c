#include "tree/listing.h"

#include "base/text.h"
#include "tree/checkpoints.h"

struct HfListing {
    HfNode *folder;
    HfCheckpoints *checkpoints;
    uint64_t end; /* the number of entries, once known */
};

HfListing *hf_listing_new(HfNode *folder) {
    HfListing *listing = g_new(HfListing, 1);
    *listing = (HfListing){hf_node_ref(folder), hf_checkpoints_new(), UINT64_MAX};
    return listing;
}

void hf_listing_free(HfListing *listing) {
    hf_node_unref(listing->folder);
    hf_checkpoints_free(listing->checkpoints);
    g_free(listing);
}

bool hf_lister_add(HfLister *lister, const char *name, HfNode *child, HfSlice checkpoint) {
    if (lister->position < lister->first_wanted || lister->sink(name, child, lister->data)) {
        lister->position++;
    } else {
        lister->is_stopped = true;
        hf_checkpoints_add(lister->checkpoints, lister->position, checkpoint);
    }
    hf_node_unref(child);
    return !lister->is_stopped;
}

bool hf_lister_add_key(HfLister *lister, HfSlice key, HfNode *child, HfSlice checkpoint) {
    g_autoptr(HfNode) node = child;
    HfSlice prefix = hf_node_prefix(lister->folder);
    if (prefix.size && (key.size <= prefix.size || !hf_slice_has_prefix(key, prefix)))
        return true;
    lister->name.size = 0;
    HfSlice covered =
        hf_slice_head(key, prefix.size + hf_put_piece(&lister->name, hf_slice_skip(key, prefix.size)));
    if (covered.size == key.size)
        return hf_lister_add(lister, hf_buffer_text(&lister->name), g_steal_pointer(&node), checkpoint);
    if (hf_slice_equal(covered, hf_buffer_slice(&lister->last_cut)))
        return true;
    hf_buffer_set(&lister->last_cut, covered);
    return hf_lister_add(lister, hf_buffer_text(&lister->name), hf_node_cut(lister->folder, covered),
                         checkpoint);
}

bool hf_lister_add_numbered(HfLister *lister, const char *name, HfNode *child, uint64_t number) {
    return hf_lister_add(lister, name, child, hf_slice(&number, sizeof number));
}

uint64_t hf_lister_resume_number(const HfLister *lister) {
    uint64_t number = 0;
    if (lister->resume.size == sizeof number)
        memcpy(&number, lister->resume.data, sizeof number);
    return number;
}

static bool list_all(HfLister *lister, GError **error) {
    HfNode *folder = lister->folder;
    const HfNodeClass *class = folder->class;
    g_autoptr(HfPinnedFile) file = NULL;
    if (!hf_node_pin_file(folder, &file, error) || (class->prepare && !class->prepare(folder, error)))
        return false;
    for (const HfChild *child = folder->is_cut || lister->resume.size ? NULL : class->children;
         child && child->name; child++) {
        bool is_listed = !child->exists || child->exists(folder, child->number);
        if (child->class->is_listed && !child->class->is_listed(folder, &is_listed, error))
            return false;
        if (is_listed && !hf_lister_add(lister, child->name,
                                        hf_node_new(child->class, folder, child->number, HF_EMPTY), HF_EMPTY))
            return true;
    }
    return !class->list || class->list(folder, lister, error);
}

bool hf_listing_read(HfListing *listing, uint64_t position, HfEntrySink *sink, void *data, GError **error) {
    if (position >= listing->end)
        return true;
    HfLister lister = {.folder = listing->folder,
                       .checkpoints = listing->checkpoints,
                       .sink = sink,
                       .data = data,
                       .position = position,
                       .first_wanted = position};
    g_auto(HfBuffer) resume = {0};
    lister.resume = hf_buffer_set(&resume, hf_checkpoints_find(listing->checkpoints, &lister.position));
    bool ok = list_all(&lister, error);
    if (ok && !lister.is_stopped)
        listing->end = lister.position;
    hf_buffer_clear(&lister.name);
    hf_buffer_clear(&lister.last_cut);
    return ok;
}

static bool refuse_entry(G_GNUC_UNUSED const char *name, G_GNUC_UNUSED HfNode *child,
                         G_GNUC_UNUSED void *data) {
    return false;
}

bool hf_folder_is_empty(HfNode *folder, bool *is_empty, GError **error) {
    g_autoptr(HfListing) listing = hf_listing_new(folder);
    bool ok = hf_listing_read(listing, 0, refuse_entry, NULL, error);
    *is_empty = listing->end == 0;
    return ok;
}
