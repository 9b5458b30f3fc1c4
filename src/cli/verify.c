#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"
#include "tree/listing.h"
#include "tree/root.h"
#include "tree/view.h"
#include "verify/findings.h"

typedef struct {
    Call *call;
    uint64_t checked, skipped; /* files */
    bool has_folders;
} Walk;

typedef struct {
    Walk *walk;
    const char *path;
    HfNode *folder;
} Listing;

static void verify_node(Walk *walk, HfNode *node, const char *path, bool is_alone);

static void print_findings(const HfFindings *findings, const char *path) {
    g_auto(HfBuffer) text = {0};
    hf_put_findings(&text, findings);
    for (HfSlice rest = hf_buffer_slice(&text); rest.size;) {
        HfSlice line = hf_slice_head(rest, hf_slice_find(rest, '\n') + 1);
        if (path) {
            hf_put_escaped(output(), hf_slice_of(path));
            hf_put_text(output(), ": ");
        }
        hf_put(output(), line);
        rest = hf_slice_skip(rest, line.size);
    }
}

/* Damage that keeps a file from opening is a finding like any other. */
static void report_failure(void *data, const GError *fault) {
    Call *call = data;
    if (!hf_error_is(fault, HF_ERROR_DAMAGED)) {
        call_complain(call, fault);
        return;
    }
    hf_put_format(output(), "%s\n", fault->message);
    call->status = MAX(call->status, EXIT_NEGATIVE);
}

static bool verify_store(Call *call, HfNode *node, const char *path, GError **error) {
    g_auto(HfFindings) findings = {0};
    if (node->class->prepare && !node->class->prepare(node, error))
        return false;
    HfStore *store = hf_node_view(node)->store;
    if (!store->class->verify(store, &findings, error))
        return false;
    print_findings(&findings, path);
    call->status = MAX(call->status, findings.fault_count ? EXIT_NEGATIVE : EXIT_DONE);
    return output_flush(error);
}

static bool verify_entry(const char *name, G_GNUC_UNUSED HfNode *listed, void *data) {
    const Listing *listing = data;
    Walk *walk = listing->walk;
    g_autofree char *path = g_build_filename(listing->path, name, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfNode) child = hf_node_lookup(listing->folder, hf_slice_of(name), &fault);
    if (child && child->class->kind == HF_NODE_FOLDER) {
        verify_node(walk, child, path, false);
    } else if (child && hf_tree_check_passed_file(child, &fault)) {
        walk->skipped++;
    } else {
        walk->checked++;
        report_failure(walk->call, fault);
    }
    return true;
}

static bool verify_folder(Walk *walk, HfNode *folder, const char *path, GError **error) {
    g_autoptr(HfListing) listing = hf_listing_new(folder);
    walk->has_folders = true;
    hf_tree_visit_tears(folder, report_failure, walk->call);
    return hf_listing_read(listing, 0, verify_entry, &(Listing){walk, path, folder}, error);
}

static void verify_node(Walk *walk, HfNode *node, const char *path, bool is_alone) {
    g_autoptr(GError) fault = NULL;
    walk->checked += hf_tree_has_store(node);
    if (!(hf_tree_has_store(node) ? verify_store(walk->call, node, is_alone ? NULL : path, &fault)
                                  : verify_folder(walk, node, path, &fault)))
        report_failure(walk->call, fault);
}

static bool run(Call *call, GError **error) {
    Walk walk = {.call = call};
    call->context->log = NULL; /* each fault is a finding */
    for (unsigned i = 0; call_word(call, i); i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(HfNode) root = call_open_tree(call, call_word(call, i), &fault);
        g_autofree char *shown = hf_path_without_secrets(call_word(call, i));
        walk.checked += !root;
        if (root)
            verify_node(&walk, root, shown, call->words->len == 1);
        else
            report_failure(call, fault);
    }
    if (!output_flush(error))
        return false;
    if (walk.has_folders)
        say("checked %" PRIu64 " files, and skipped %" PRIu64 " that are not HFiles", walk.checked,
            walk.skipped);
    return true;
}

const Command verify_command = {
    .name = "verify",
    .usage = "SOURCE...",
    .summary = "Checks every byte that can be checked, of each HFile in a folder too. The status is 1 if "
               "there are faults.",
    .example = "hfile verify people.hfile",
    .least_words = 1,
    .most_words = UINT_MAX,
    .run = run,
};
