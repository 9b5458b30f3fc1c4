#include "salvage/salvage.h"

#include "cli/command.h"

static bool run(Call *call, GError **error) {
    const char *source = call_word(call, 0), *out = call_word(call, 1);
    g_autoptr(HfSalvage) salvage = hf_salvage_new(call->context, source, error);
    g_auto(HfWriteOptions) options;
    hf_write_options_init(&options);
    g_autoptr(HfCreation) creation = salvage && hf_salvage_inherit(salvage, &options, error)
                                         ? call_start_creation(call, out, &options, error)
                                         : NULL;
    Destination destination = call_destination(call, creation);
    /* A later attempt, or a better tool, may get more out of the source. */
    if (!creation || !check_spares_input(out, source, "the damaged file itself", error) ||
        !hf_salvage_run(salvage, destination_add, &destination, error) ||
        !destination_finish(&destination, error))
        return false;
    for (unsigned i = 0; i < salvage->losses->len; i++)
        say("lost %s", (const char *)salvage->losses->pdata[i]);
    say("saved %" PRIu64 " cells from %" PRIu64 " blocks%s", salvage->cells, salvage->blocks,
        salvage->losses->len ? "" : "; no cell was lost");
    call->status = salvage->losses->len || call->context->faults.length ? EXIT_NEGATIVE : EXIT_DONE;
    return true;
}

const Command salvage_command = {
    .name = "salvage",
    .usage = "FILE OUT",
    .summary = "Writes the cells of every sound block of a damaged file, even one with no trailer.\nIt lists "
               "the ranges of rows that were lost, and the status is then 1.",
    .example = "hfile salvage broken.hfile rescued.hfile",
    .least_words = 2,
    .most_words = 2,
    .flags = {write_flags, copy_flags},
    .run = run,
    .writes_cells = true,
};
