#include "query/scan.h"

#include "cli/command.h"
#include "query/advice.h"
#include "wal/scan.h"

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

static const Flag log_flags[] = {
    {"table", "NAME", "of a log: this table's cells", false},
    {"region", "NAME", "of a log: this region's cells", false},
    {0},
};

static bool scan_store(Call *call, HfStore *store, const HfFilters *filters, HfTextFormat format,
                       GError **error) {
    if (call_flag(call, "table") || call_flag(call, "region"))
        return hf_invalid(error, "--table and --region are for a write-ahead log; -o table merges a table");
    hf_advise_on_filters(store, filters, NULL);
    HfQuery query = hf_scan_query(store, filters);
    if (!call_flag(call, "count"))
        return hf_scan_all(&query, print_cell, &format, error);
    uint64_t count = 0;
    query.skips_values = true;
    if (!hf_scan_all(&query, count_cell, &count, error))
        return false;
    hf_put_format(output(), "%" PRIu64 "\n", count);
    return true;
}

static bool add_log_filter(void *filters, HfSlice text, GError **error) {
    return hf_wal_filters_add(filters, text, error);
}

static bool scan_log(Call *call, HfSource *listed, HfTextFormat format, GError **error) {
    g_auto(HfWalFilters) filters = {0};
    if (!call_add_filters(call, filter_flags, add_log_filter, &filters, error) ||
        !call_add_filters(call, log_flags, add_log_filter, &filters, error))
        return false;
    g_autoptr(HfSource) source = hf_wal_complete_source(call->context, listed, error);
    HfWalLines lines = format == HF_TEXT_JSONL ? HF_WAL_JSONL : HF_WAL_TSV;
    g_auto(HfWalScan) scan = {source ? hf_wal_open(call->context, source, error) : NULL, &filters,
                              .lines = call_flag(call, "count") ? HF_WAL_NO_LINES : lines};
    while (!scan.is_at_end)
        if (!scan.reader || !hf_wal_scan_step(&scan, output(), error) || !output_check(error))
            return false;
    if (scan.lines == HF_WAL_NO_LINES)
        hf_put_format(output(), "%" PRIu64 "\n", scan.count);
    g_autoptr(GError) tail = hf_wal_describe_tail(scan.reader);
    if (tail)
        say("note: %s", tail->message);
    return true;
}

static bool run(Call *call, GError **error) {
    g_auto(HfFilters) filters = {0};
    g_auto(HfCollection) collection = {0};
    HfTextFormat format;
    if (!call_filters(call, &filters, error) || !call_text_format(call, &format, error))
        return false;
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), &collection, error);
    if (collection.kind == HF_COLLECTION_WAL)
        return scan_log(call, collection.log, format, error);
    if (collection.kind)
        return hf_collection_refuse(call->context, &collection, call_word(call, 0), error);
    return store && scan_store(call, store, &filters, format, error);
}

static const Flag flags[] = {{"count", NULL, "print only the number of cells", false}, {0}};

const Command scan_command = {
    .name = "scan",
    .usage = "SOURCE [FILTER...] [--count]",
    .summary = "Prints stored cells, delete markers too; with --versions, what an HBase client would see.",
    .example = "hfile scan people.hfile --prefix user004 --column cf:email --versions 1",
    .least_words = 1,
    .most_words = 1,
    .flags = {filter_flags, log_flags, flags, format_flags},
    .run = run,
};
