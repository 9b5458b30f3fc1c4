#include "cli/command.h"

/* The summary lists the faults itself, so there is no need for warnings. */
static bool run(Call *call, GError **error) {
    hfile_source *source = call_open(call, call_word(call, 0), true, error);
    g_auto(hfile_bytes) text = {0};
    bool ok = source && succeeds(hfile_source_summary(source, call_flag(call, "json") != NULL, &text), error);
    hf_put(output(), slice_of(text));
    return ok;
}

static const Flag flags[] = {{"json", NULL, "print one JSON object", false}, {0}};

const Command info_command = {
    .name = "info",
    .usage = "SOURCE [--json]",
    .summary =
        "Prints a file, table, log or root at a glance. The status is 2 if a part of it cannot be read.",
    .example = "hfile info people.hfile",
    .least_words = 1,
    .most_words = 1,
    .flags = {flags},
    .run = run,
};
