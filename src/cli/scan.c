#include "query/scan.h"

#include "cli/command.h"
#include "query/advice.h"

static bool print_cell(void *format, const HfCell *cell, GError **error) {
    progress_count_cell();
    hf_put_cell(output(), *(HfTextFormat *)format, cell);
    return output_check(error);
}

static bool count_cell(void *count, G_GNUC_UNUSED const HfCell *cell, G_GNUC_UNUSED GError **error) {
    progress_count_cell();
    ++*(uint64_t *)count;
    return true;
}

static bool run(Call *call, GError **error) {
    g_auto(HfFilters) filters = {0};
    HfTextFormat format;
    if (!call_filters(call, &filters, error) || !call_text_format(call, &format, error))
        return false;
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), error);
    if (!store)
        return false;
    hf_advise_on_filters(store, &filters, NULL);
    HfQuery query = hf_scan_query(store, &filters);
    if (!call_flag(call, "count"))
        return hf_scan_all(&query, print_cell, &format, error);
    uint64_t count = 0;
    query.skips_values = true;
    if (!hf_scan_all(&query, count_cell, &count, error))
        return false;
    hf_put_format(output(), "%" PRIu64 "\n", count);
    return true;
}

static const Flag flags[] = {{"count", NULL, "print only the number of cells", false}, {0}};

const Command scan_command = {
    .name = "scan",
    .usage = "SOURCE [FILTER...] [--count]",
    .summary = "Prints stored cells, delete markers too; with --versions, what an HBase client would see.",
    .example = "hfile scan people.hfile --prefix user004 --column cf:email --versions 1",
    .least_words = 1,
    .most_words = 1,
    .flags = {filter_flags, flags, format_flags},
    .run = run,
};
