#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"

typedef struct {
    Call *call;
    char *name;     /* of the source, if there are several */
    GError *output; /* once that has failed */
} Report;

static void print_lines(const char *text, const char *path) {
    for (HfSlice rest = hf_slice_of(text); rest.size;) {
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
static void take_verdict(void *data, const hfile_verdict *verdict) {
    Report *report = data;
    if (verdict->status == HFILE_OK || verdict->status == HFILE_DAMAGED) {
        print_lines(verdict->text, verdict->path || !verdict->is_checked ? verdict->path : report->name);
        output_flush(report->output ? NULL : &report->output);
    } else {
        say("%.*s", (int)strlen(verdict->text) - 1, verdict->text);
    }
    bool is_negative = verdict->status == HFILE_DAMAGED || verdict->status == HFILE_NOT_FOUND;
    report->call->status = MAX(report->call->status, is_negative       ? EXIT_NEGATIVE
                                                     : verdict->status ? EXIT_ERROR
                                                                       : EXIT_DONE);
}

/* Each fault is a finding, so there is no need for warnings. */
static void verify(Report *report, const char *location, hfile_verified *counts) {
    G_GNUC_UNUSED g_autofree char *name = report->name =
        report->call->words->len > 1 ? hf_path_without_secrets(location) : NULL;
    hfile_source *source = call_open(report->call, location, true, NULL);
    if (source) {
        hfile_source_verify(source, take_verdict, report, counts);
        return;
    }
    g_autofree char *line = g_strconcat(hfile_error(), "\n", NULL);
    counts->checked++;
    take_verdict(report, &(hfile_verdict){.status = hfile_last_failure().status, .text = line});
}

static bool run(Call *call, GError **error) {
    Report report = {.call = call};
    hfile_verified counts = {0};
    for (unsigned i = 0; call_word(call, i); i++)
        verify(&report, call_word(call, i), &counts);
    g_autoptr(GError) output_fault = report.output;
    if (counts.has_folders)
        say("checked %" PRIu64 " files, and skipped %" PRIu64 " that are not HFiles", counts.checked,
            counts.skipped);
    return hf_check(output_fault, error);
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
