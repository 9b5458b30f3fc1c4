#include "cli/command.h"

/* A folder's own files keep their names, whatever bytes those hold. */
static int print_entry(void *error, const char *name) {
    return !output_raw(hf_slice_of(name), error) || !output_raw(hf_slice_of("\n"), error);
}

static bool run(Call *call, GError **error) {
    hfile_source *source = call_open(call, call_word(call, 0), false, error);
    const char *path = call_word(call, 1) ? call_word(call, 1) : "";
    g_autoptr(GError) fault = NULL;
    g_autoptr(GError) output_fault = NULL;
    if (source &&
        (!succeeds(hfile_source_list(source, path, print_entry, &output_fault), &fault) || output_fault))
        call_complain(call, fault ? fault : output_fault);
    return source != NULL;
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
