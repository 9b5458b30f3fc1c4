#include "cli/command.h"

static bool print_file(hfile_source *source, const char *path, GError **error) {
    g_autoptr(hfile_stream) stream = NULL;
    return succeeds(hfile_stream_path(source, path, &stream), error) &&
           print_stream(stream, output_raw, error);
}

static bool run(Call *call, GError **error) {
    hfile_source *source = call_open(call, call_word(call, 0), false, error);
    for (unsigned i = 1; source && call_word(call, i); i++) {
        g_autoptr(GError) fault = NULL;
        if (!print_file(source, call_word(call, i), &fault))
            call_complain(call, fault);
    }
    return source != NULL;
}

const Command cat_command = {
    .name = "cat",
    .usage = "SOURCE PATH...",
    .summary = "Prints files of the tree that hfilefs would mount.",
    .example = "hfile cat people.hfile trailer/entry_count rows/user0042/cf:email",
    .least_words = 2,
    .most_words = UINT_MAX,
    .run = run,
};
