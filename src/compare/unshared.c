#include "compare/unshared.h"

#include "base/cancel.h"
#include "store/file_store.h"
#include "table/region_replay.h"
#include "table/table_store.h"

/* What a table reads for a range of rows, as text that is the same wherever the answers are. */
typedef struct {
    HfTable *table;
    HfRange range;
    HfBuffer text;
} Recipe;

static bool is_same_bound(HfOrder order, const HfKey *a, const HfKey *b) {
    return a && b ? hf_key_compare(order, a, b) == 0 : a == b;
}

/* The visits end, with no error, at whatever text cannot stand for. */

static bool add_file(const HfTableFile *entry, void *data, G_GNUC_UNUSED GError **error) {
    Recipe *recipe = data;
    HfOrder order = recipe->table->store.order;
    HfRange part = hf_range_narrow(order, recipe->range, entry->range);
    const HfStoreFile *file = entry->file;
    if (hf_range_is_empty(order, part))
        return true;
    if (!file->whole || !is_same_bound(order, part.from, recipe->range.from) ||
        !is_same_bound(order, part.until, recipe->range.until))
        return false;
    HfFamilyRules rules = hf_store_rules(&recipe->table->store, hf_slice_of(file->family));
    hf_put_format(&recipe->text, "%d %d %" PRId64 " %d %d %" PRId64 " ", rules.max_versions,
                  rules.min_versions, rules.ttl, rules.keeps_deleted_cells, rules.has_new_version_behavior,
                  file->overrides_sequence_ids ? file->sequence_id : 0);
    hf_put_vbytes(&recipe->text, hf_slice_of(hf_store_as_file(file->whole)->source->path));
    return true;
}

static bool refuse_edits(G_GNUC_UNUSED const HfFamilyReplay *family, G_GNUC_UNUSED void *data,
                         G_GNUC_UNUSED GError **error) {
    return false;
}

static int compare_families(const void *a, const void *b) {
    return strcmp((*(HfFamily *const *)a)->name, (*(HfFamily *const *)b)->name);
}

/* Any trouble is left for the scan to meet and report. */
static bool write_recipe(Recipe *recipe, const HfSpan *span, const HfSelection *selection) {
    const HfRegion *region = span->regions->len == 1 && !span->error ? span->regions->pdata[0] : NULL;
    if (!region || region->error || !hf_region_visit_replayed(region, selection, refuse_edits, NULL, NULL))
        return false;
    g_autoptr(GPtrArray) families = g_ptr_array_new();
    g_ptr_array_extend(families, region->families, NULL, NULL);
    g_ptr_array_sort(families, compare_families);
    for (unsigned i = 0; i < families->len; i++)
        if (!hf_family_visit(recipe->table, region, families->pdata[i], selection, add_file, recipe, NULL))
            return false;
    return true;
}

static const HfSpan *span_of(const HfTable *table, const HfKey *key) {
    return hf_table_span(table, key ? hf_table_find_span(table, key) : 0);
}

static bool is_shared(HfTable *a, HfTable *b, HfRange range, const HfSelection *selection) {
    Recipe recipes[] = {{a, range, {0}}, {b, range, {0}}};
    bool is_same = write_recipe(&recipes[0], span_of(a, range.from), selection) &&
                   write_recipe(&recipes[1], span_of(b, range.from), selection) &&
                   hf_slice_equal(hf_buffer_slice(&recipes[0].text), hf_buffer_slice(&recipes[1].text));
    hf_buffer_clear(&recipes[0].text);
    hf_buffer_clear(&recipes[1].text);
    return is_same;
}

/* A part of a table has rows that are in no span, and a limit counts the rows that both sides have. */
static bool can_share(const HfTable *table, const HfFilters *filters) {
    return table && (table->kind == HF_TABLE || table->kind == HF_SNAPSHOT) &&
           !hf_filters_have(filters, HF_FILTER_LIMIT);
}

GArray *hf_find_unshared_ranges(const HfQuery *a, const HfQuery *b, GError **error) {
    g_autoptr(GArray) ranges = g_array_new(FALSE, FALSE, sizeof(HfRange));
    HfTable *left = hf_store_as_table(a->store), *right = hf_store_as_table(b->store);
    if (a->filters != b->filters || !can_share(left, a->filters) || !can_share(right, b->filters)) {
        g_array_append_vals(ranges, &HF_WHOLE_RANGE, 1);
        return g_steal_pointer(&ranges);
    }
    HfOrder order = a->store->order;
    HfSelection selection = hf_query_selection(a);
    g_auto(HfFilterBounds) bounds = {0};
    HfRange wanted = hf_filters_range(a->filters, order, &bounds);
    for (HfRange range = HF_WHOLE_RANGE; hf_cancel_check(error); range.from = range.until) {
        range.until =
            hf_range_narrow(order, span_of(left, range.from)->range, span_of(right, range.from)->range).until;
        if (!hf_range_is_empty(order, hf_range_narrow(order, range, wanted)) &&
            !is_shared(left, right, range, &selection))
            g_array_append_val(ranges, range);
        if (!range.until)
            return g_steal_pointer(&ranges);
    }
    return NULL;
}
