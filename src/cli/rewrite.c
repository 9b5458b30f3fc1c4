#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"
#include "format/cell_text.h"
#include "query/advice.h"
#include "query/scan.h"
#include "store/file_store.h"

typedef struct {
    Destination destination;
    bool is_dated; /* by --timestamp */
    int64_t timestamp;
} Copy;

static bool copy_cell(void *data, const HfCell *cell, GError **error) {
    Copy *copy = data;
    HfCell dated = *cell;
    dated.key.timestamp = copy->timestamp;
    if (destination_add(&copy->destination, copy->is_dated ? &dated : cell, error))
        return true;
    g_autofree char *key = hf_key_excerpt(&cell->key);
    if (hf_error_is(*error, HF_ERROR_INVALID))
        g_prefix_error(error, "cell %s: ", key);
    return false;
}

typedef struct {
    HfStore *source;
    HfWriteOptions *options;
} Heir;

/* Ends the visit at the first file with cells. A table's file is a model of format only, since its meta
 * blocks and file info are not the table's. */
static bool inherit_from_part(const HfStorePart *part, void *data, GError **error) {
    const Heir *heir = data;
    if (!part->store)
        return true;
    g_autoptr(HfPinnedFile) file = hf_file_pin(hf_store_as_file(part->store), error);
    bool is_source = part->store == heir->source;
    if (file && !is_source && !file->root.count)
        return true;
    if (file && hf_write_options_inherit(heir->options, file, false, error) && !is_source) {
        g_tree_remove_all(heir->options->info);
        g_tree_remove_all(heir->options->meta_blocks);
    }
    return false;
}

static bool inherit(HfWriteOptions *options, HfStore *store, GError **error) {
    g_autoptr(GError) fault = NULL;
    options->is_copy = true;
    options->order = store->order;
    hf_store_visit_all(store, inherit_from_part, &(Heir){store, options}, &fault);
    return hf_check(fault, error);
}

/* A source may be rewritten in place, but not vanish with a folder that holds it. */
static bool check_spares_source(const char *out, const char *source, GError **error) {
    return hf_path_is_same(out, source) || check_spares_input(out, source, "the source", error);
}

/* Under NEW_VERSION_BEHAVIOR, sequence ids decide what a marker hides, and a bulk load gives all cells one.
 */
static bool settle_write_order(const Call *call, HfQuery *query, GError **error) {
    if (!query->store->class->rules || hf_filters_have(query->filters, HF_FILTER_VERSIONS) ||
        !(call_flag(call, "bulkload") || call_destination(call, NULL).drops_sequence_ids))
        return true;
    g_autoptr(GPtrArray) families = hf_store_families(query->store, error);
    for (unsigned i = 0; families && i < families->len; i++) {
        HfSlice family = hf_slice_of(families->pdata[i]);
        if (!hf_store_rules(query->store, family).has_new_version_behavior)
            continue;
        g_autofree char *shown = hf_escape(family);
        say("note: family %s has NEW_VERSION_BEHAVIOR and the copy loses the order of writes, so it gets the "
            "visible Puts and no markers",
            shown);
        query->choice = HF_CELLS_WITHOUT_WRITE_ORDER;
    }
    return families != NULL;
}

/* A column's versions would all get one timestamp, and only one of them would show. */
static bool choose_cells(const Call *call, HfFilters *filters, Copy *copy, GError **error) {
    copy->is_dated = call_flag(call, "timestamp");
    if (!copy->is_dated)
        return call_filters(call, filters, error);
    return call_visible_filters(call, filters, error) && call_timestamp(call, &copy->timestamp, error) &&
           (filters->numbers[HF_FILTER_VERSIONS] == 1 ||
            hf_invalid(error, "--timestamp gives each column one version, so it takes only --versions 1"));
}

static bool run(Call *call, GError **error) {
    g_auto(HfFilters) filters = {0};
    Copy copy = {0};
    g_autoptr(HfStore) store =
        choose_cells(call, &filters, &copy, error) ? call_open_store(call, call_word(call, 0), error) : NULL;
    if (!store)
        return false;
    hf_advise_on_filters(store, &filters, NULL);
    if (store->order == HF_ORDER_UNKNOWN && hf_filters_have(&filters, HF_FILTER_REVERSE))
        return hf_invalid(error, "the source's comparator is unknown, so rows that --reverse has turned "
                                 "round cannot be sorted again");
    g_auto(HfWriteOptions) options;
    hf_write_options_init(&options);
    g_autoptr(HfCreation) creation = inherit(&options, store, error)
                                         ? call_start_creation(call, call_word(call, 1), &options, error)
                                         : NULL;
    copy.destination = call_destination(call, creation);
    HfQuery query = hf_scan_query(store, &filters);
    return creation && check_spares_source(call_word(call, 1), call_word(call, 0), error) &&
           settle_write_order(call, &query, error) && hf_scan_all(&query, copy_cell, &copy, error) &&
           destination_finish(&copy.destination, error);
}

static const Flag flags[] = {
    {"timestamp", "TIME", "write the visible cells alone, with this timestamp or `now`", false}, {0}};

const Command rewrite_command = {
    .name = "rewrite",
    .usage = "SOURCE OUT [FILTER...]",
    .summary = "Writes the same cells, or those that the filters leave. All of the format that no flag "
               "changes is kept.",
    .example = "hfile rewrite people.hfile smaller.hfile --compression zstd --encoding diff",
    .least_words = 2,
    .most_words = 2,
    .flags = {write_flags, copy_flags, flags, filter_flags},
    .run = run,
    .writes_cells = true,
};
