#include "compare/diff.h"

#include "base/text.h"
#include "cli/command.h"
#include "compare/undo.h"
#include "format/cell_text.h"
#include "query/advice.h"
#include "query/scan.h"

typedef struct {
    uint64_t count;
    bool prints;
    HfUndo *undo; /* optional */
} Output;

static void take_cell(Output *out, const char *sign, const HfCell *cell) {
    out->count += cell != NULL;
    if (cell && out->prints) {
        hf_put_text(output(), sign);
        hf_put_cell(output(), HF_TEXT_TSV, cell);
    }
}

static bool take_difference(void *data, const HfCell *a, const HfCell *b, GError **error) {
    Output *out = data;
    take_cell(out, "-\t", a);
    take_cell(out, "+\t", b);
    return output_check(error) && (!out->undo || hf_undo_add(out->undo, a, b, error));
}

static bool compare(Call *call, const HfQuery *a, const HfQuery *b, HfUndo *undo, GError **error) {
    Output out = {0, !undo && !call_flag(call, "count"), undo};
    if (!hf_diff(a, b, take_difference, &out, error))
        return false;
    if (call_flag(call, "count"))
        hf_put_format(output(), "%" PRIu64 "\n", out.count);
    call->status = out.count ? EXIT_NEGATIVE : EXIT_DONE;
    return true;
}

/* HBase refuses a whole bulk load that has a family too many. */
static bool warn_of_lost_families(HfStore *a, HfStore *b, GError **error) {
    g_autoptr(GPtrArray) wanted = hf_store_families(a, error);
    g_autoptr(GPtrArray) present = wanted ? hf_store_families(b, error) : NULL;
    for (unsigned i = 0; present && i < wanted->len; i++) {
        g_autofree char *shown = hf_escape(hf_slice_of(wanted->pdata[i]));
        if (!g_ptr_array_find_with_equal_func(present, wanted->pdata[i], g_str_equal, NULL))
            say("warning: B has no family %s; add it to the table before you load", shown);
    }
    return present != NULL;
}

static bool write_undo(Call *call, const HfQuery *a, const HfQuery *b, GError **error) {
    const char *path = call_flag(call, "undo");
    g_auto(HfWriteOptions) options;
    hf_write_options_init(&options);
    options.is_copy = options.is_bulkload = true;
    options.order = b->store->order;
    g_autoptr(HfCreation) creation = call_start_creation(call, path, &options, error);
    Destination destination = call_destination(call, creation);
    g_auto(HfUndo) undo = {b->store, .sink = destination_add, .data = &destination};
    if (!creation || !check_spares_input(path, call_word(call, 0), "a source", error) ||
        !check_spares_input(path, call_word(call, 1), "a source", error) ||
        !call_timestamp(call, &undo.timestamp, error) || !warn_of_lost_families(a->store, b->store, error) ||
        !compare(call, a, b, &undo, error) || !destination_finish(&destination, error))
        return false;
    say("wrote %" PRIu64 " Puts and %" PRIu64 " delete markers", undo.puts, undo.markers);
    if (undo.raised)
        say("warning: %" PRIu64 " of them have a timestamp after %" PRId64
            ", since B has cells or markers that late",
            undo.raised, undo.timestamp);
    return true;
}

static const Flag undo_flags[] = {
    {"undo", "OUT", "write a bulk load that makes B show A's values; times apply to A alone", false},
    {"timestamp", "TIME", "for its cells (now)", false},
    {"splits", "FILE", "cut it at these rows, one a line", false},
    {"compression", "CODEC", "for its files (none)", false},
    {"decrypt", NULL, "write it in plain, though a key is given", false},
    {"force", NULL, "replace OUT", false},
    {0},
};

static bool check_flags(const Call *call, const HfFilters *filters, GError **error) {
    bool undoes = call_flag(call, "undo");
    for (const Flag *flag = undo_flags; flag->name && !undoes; flag++)
        if (call_flag(call, flag->name))
            return hf_invalid(error, "--%s needs --undo", flag->name);
    return !undoes ||
           (filters->numbers[HF_FILTER_VERSIONS] == 1 && !hf_filters_have(filters, HF_FILTER_LIMIT)) ||
           hf_invalid(error,
                      "--undo brings back the newest value of whole rows, so it takes no --limit and only "
                      "--versions 1");
}

/* What is undone is the table as it stands, whatever moment A is taken at. */
static bool run(Call *call, GError **error) {
    const unsigned times = 1U << HF_FILTER_AT | 1U << HF_FILTER_UNDELETE | 1U << HF_FILTER_ASOF;
    bool undoes = call_flag(call, "undo");
    g_auto(HfFilters) filters = {0};
    g_auto(HfFilters) timeless = {0};
    if (!call_visible_filters(call, &filters, error) || !check_flags(call, &filters, error))
        return false;
    g_autoptr(HfStore) a = call_open_store(call, call_word(call, 0), error);
    g_autoptr(HfStore) b = !a       ? NULL
                           : undoes ? hf_store_open_as_it_stands(call->context, call_word(call, 1), error)
                                    : call_open_store(call, call_word(call, 1), error);
    if (!b)
        return false;
    hf_advise_on_filters(a, &filters, NULL);
    hf_filters_copy(&timeless, &filters);
    timeless.given &= ~times;
    HfQuery left = hf_scan_query(a, &filters),
            right = hf_scan_query(b, undoes && filters.given & times ? &timeless : &filters);
    return undoes ? write_undo(call, &left, &right, error) : compare(call, &left, &right, NULL, error);
}

static const Flag flags[] = {{"count", NULL, "print only the number of lines", false}, {0}};

const Command diff_command = {
    .name = "diff",
    .usage = "A B [FILTER...] [--count] [--undo OUT]",
    .summary =
        "Prints the visible cells that only A has after -, and those that only B has after +.\nThe status is "
        "1 if there are any.",
    .example = "hfile diff -o table root/.hbase-snapshot/monday root/data/default/people --undo load",
    .least_words = 2,
    .most_words = 2,
    .flags = {filter_flags, flags, undo_flags},
    .run = run,
    .writes_cells = true,
};
