#include "tree/verification.h"

#include "tree/branches.h"
#include "tree/lookup.h"

typedef struct {
    HfVerification *verification;
    const char *path;
    HfNode *folder;
} Listing;

static bool verify_whole(HfVerification *verification, HfNode *node, const char *path, GError **error) {
    g_auto(HfFindings) findings = {0};
    verification->checked_files++;
    return node->class->verify(node, &findings, error) &&
           verification->take_findings(verification->data, path, !node->parent, &findings, error);
}

static bool verify_entry(const char *name, G_GNUC_UNUSED HfNode *listed, void *data) {
    const Listing *listing = data;
    HfVerification *verification = listing->verification;
    g_autofree char *path = g_build_filename(listing->path, name, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfNode) child = hf_node_lookup(listing->folder, hf_slice_of(name), &fault);
    if (child && child->class->kind == HF_NODE_FOLDER) {
        hf_tree_verify(verification, child, path);
    } else if (child && hf_tree_check_passed_file(child, &fault)) {
        verification->skipped_files++;
    } else {
        verification->checked_files++;
        verification->take_fault(verification->data, fault);
    }
    return true;
}

static bool verify_folder(HfVerification *verification, HfNode *folder, const char *path, GError **error) {
    g_autoptr(HfListing) listing = hf_listing_new(folder);
    verification->has_folders = true;
    hf_tree_visit_tears(folder, verification->take_fault, verification->data);
    return hf_listing_read(listing, 0, verify_entry, &(Listing){verification, path, folder}, error);
}

void hf_tree_verify(HfVerification *verification, HfNode *root, const char *path) {
    g_autoptr(GError) fault = NULL;
    if (!(root->class->verify ? verify_whole : verify_folder)(verification, root, path, &fault))
        verification->take_fault(verification->data, fault);
}
