#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"
#include "tree/verification.h"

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

static bool take_findings(void *data, const char *path, bool is_root, const HfFindings *findings,
                          GError **error) {
    Call *call = data;
    print_findings(findings, is_root && call->words->len == 1 ? NULL : path);
    call->status = MAX(call->status, findings->fault_count ? EXIT_NEGATIVE : EXIT_DONE);
    return output_flush(error);
}

static bool run(Call *call, GError **error) {
    HfVerification verification = {take_findings, report_failure, .data = call};
    call->context->log = NULL; /* each fault is a finding */
    for (unsigned i = 0; call_word(call, i); i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(HfNode) root = call_open_tree(call, call_word(call, i), &fault);
        g_autofree char *shown = hf_path_without_secrets(call_word(call, i));
        verification.checked_files += !root;
        if (root)
            hf_tree_verify(&verification, root, shown);
        else
            report_failure(call, fault);
    }
    if (!output_flush(error))
        return false;
    if (verification.has_folders)
        say("checked %" PRIu64 " files, and skipped %" PRIu64 " that are not HFiles",
            verification.checked_files, verification.skipped_files);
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
