#include "base/parse.h"
#include "base/text.h"
#include "cli/command.h"

static void print_range(HfSlice from, HfSlice to) {
    hf_put_name(output(), from);
    hf_put_u8(output(), '\t');
    hf_put_name(output(), to);
    hf_put_u8(output(), '\n');
}

static void take_cut(void *last, hfile_bytes row) {
    print_range(hf_buffer_slice(last), slice_of(row));
    hf_buffer_set(last, slice_of(row));
}

static bool run(Call *call, GError **error) {
    int64_t count = 0;
    if (!hf_parse_integer(hf_slice_of(call_word(call, 1)), &count) || count < 1)
        return hf_invalid(error, "bad N: expected the number of ranges, 1 or more");
    hfile_source *source = call_open(call, call_word(call, 0), false, error);
    g_auto(HfBuffer) last = {0};
    if (!source ||
        !succeeds(hfile_source_splits(source, (hfile_query){0}, (uint64_t)count, take_cut, &last), error))
        return false;
    print_range(hf_buffer_slice(&last), HF_EMPTY);
    return true;
}

const Command splits_command = {
    .name = "splits",
    .usage = "SOURCE N",
    .summary = "Prints up to N ranges of rows of about equal size, for scan's --from and --to. It reads only "
               "the index.",
    .example = "hfile splits people.hfile 4",
    .least_words = 2,
    .most_words = 2,
    .run = run,
};
