#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"
#include "read/findings.h"
#include "tree/listing.h"
#include "tree/root.h"
#include "tree/view.h"

typedef struct {
    Call *call;
    const char *path;
    HfNode *folder;
} Place;

static void verify_node(Call *call, HfNode *node, const char *path, bool is_alone);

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
static void report_failure(Call *call, const GError *fault) {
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
    const Place *place = data;
    g_autofree char *path = g_build_filename(place->path, name, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfNode) child = hf_node_lookup(place->folder, hf_slice_of(name), &fault);
    if (!child || (child->class->kind == HF_NODE_FILE && !hf_tree_check_passed_file(child, &fault)))
        report_failure(place->call, fault);
    else if (child->class->kind == HF_NODE_FOLDER)
        verify_node(place->call, child, path, false);
    return true;
}

static void verify_node(Call *call, HfNode *node, const char *path, bool is_alone) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfListing) listing = hf_listing_new(node);
    Place place = {call, path, node};
    if (!(hf_tree_has_store(node) ? verify_store(call, node, is_alone ? NULL : path, &fault)
                                  : hf_listing_read(listing, 0, verify_entry, &place, &fault)))
        report_failure(call, fault);
}

static bool run(Call *call, G_GNUC_UNUSED GError **error) {
    call->context->log = NULL; /* each fault is a finding */
    for (unsigned i = 0; call_word(call, i); i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(HfNode) root = call_open_tree(call, call_word(call, i), &fault);
        g_autofree char *shown = hf_path_without_secrets(call_word(call, i));
        if (root)
            verify_node(call, root, shown, call->words->len == 1);
        else
            report_failure(call, fault);
    }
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
