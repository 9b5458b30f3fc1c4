#include "cli/command.h"
#include "tree/listing.h"

/* A folder's own files keep their names, whatever bytes those hold. */
static bool print_entry(const char *name, G_GNUC_UNUSED HfNode *child, void *error) {
    return output_raw(hf_slice_of(name), error) && output_raw(hf_slice_of("\n"), error);
}

static bool list(HfNode *root, const char *path, GError **error) {
    g_autoptr(HfNode) node = resolve_path(root, path, false, error);
    if (!node)
        return false;
    if (node->class->kind == HF_NODE_LINK) {
        bool ok = hf_node_render(node, output(), error);
        hf_put_u8(output(), '\n');
        return ok;
    }
    if (node->class->kind == HF_NODE_FILE)
        return print_entry(path, node, error);
    g_autoptr(HfListing) listing = hf_listing_new(node);
    g_autoptr(GError) output_fault = NULL;
    return hf_listing_read(listing, 0, print_entry, &output_fault, error) && hf_check(output_fault, error);
}

static bool run(Call *call, GError **error) {
    g_autoptr(HfNode) root = call_open_tree(call, call_word(call, 0), error);
    g_autoptr(GError) fault = NULL;
    if (root && !list(root, call_word(call, 1) ? call_word(call, 1) : "", &fault))
        call_complain(call, fault);
    return root != NULL;
}

const Command ls_command = {
    .name = "ls",
    .usage = "SOURCE [PATH]",
    .summary = "Lists a folder of the tree that hfilefs would mount, or prints a link's target.",
    .example = "hfile ls people.hfile rows/user0042",
    .least_words = 1,
    .most_words = 2,
    .run = run,
};
