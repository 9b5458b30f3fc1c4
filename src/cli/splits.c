#include "store/splits.h"

#include "base/parse.h"
#include "base/text.h"
#include "cli/command.h"

static bool run(Call *call, GError **error) {
    int64_t count = 0;
    if (!hf_parse_integer(hf_slice_of(call_word(call, 1)), &count) || count < 1)
        return hf_invalid(error, "bad N: expected the number of ranges, 1 or more");
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), NULL, error);
    g_autoptr(GPtrArray) cuts = store ? hf_store_splits(store, (uint64_t)count, error) : NULL;
    for (unsigned i = 0; cuts && i <= cuts->len; i++) {
        hf_put_name(output(), hf_slice_of_bytes(i ? cuts->pdata[i - 1] : NULL));
        hf_put_u8(output(), '\t');
        hf_put_name(output(), hf_slice_of_bytes(i < cuts->len ? cuts->pdata[i] : NULL));
        hf_put_u8(output(), '\n');
        if (!output_check(error))
            return false;
    }
    return cuts != NULL;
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
