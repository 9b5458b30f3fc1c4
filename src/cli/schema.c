#include "cli/command.h"

static bool run(Call *call, GError **error) {
    hfile_source *source = call_open(call, call_word(call, 0), false, error);
    g_auto(hfile_bytes) text = {0};
    return source &&
           succeeds(hfile_source_schema(
                        source, call_flag(call, "guess") ? HFILE_SCHEMA_GUESSED : HFILE_SCHEMA_WHOLE, &text),
                    error) &&
           output_lines(slice_of(text), error);
}

static const Flag flags[] = {{"guess", NULL, "propose types from a sample, to be edited", false}, {0}};

const Command schema_command = {
    .name = "schema",
    .usage = "SOURCE [--guess]",
    .summary = "Prints the schema of the records as a catalog file, which -o schema=FILE takes.",
    .example = "hfile schema -o table root/data/default/people --guess > people.json",
    .least_words = 1,
    .most_words = 1,
    .flags = {flags},
    .run = run,
};
