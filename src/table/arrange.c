#include "table/arrange.h"

#include "base/text.h"
#include "table/lineage.h"
#include "table/region_cursor.h"
#include "verify/findings.h"

typedef struct {
    HfTable *table;
    HfOrder order;
    GPtrArray *unreadable;       /* regions with no .regioninfo, whose cells could not tell their range */
    GHashTable *live, *replaced; /* sets of the regions that count in some span, and that do not in some */
    bool has_region_info;
} Arrangement;

static void arrangement_clear(Arrangement *arrangement) {
    g_ptr_array_unref(arrangement->unreadable);
    g_hash_table_unref(arrangement->live);
    g_hash_table_unref(arrangement->replaced);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arrangement, arrangement_clear)

/* Gives a region with no .regioninfo the range from its first row to its last. `*is_empty` is set if it has
 * no cell. */
static bool find_range_from_cells(HfRegion *region, HfOrder order, bool *is_empty, GError **error) {
    g_autoptr(HfCursor) cursor = hf_region_cursor(region, NULL, order, &HF_SELECT_ALL(HF_READ_POINTS), error);
    g_auto(HfBuffer) start = {0};
    g_auto(HfBuffer) end = {0};
    if (!cursor || !hf_cursor_seek(cursor, HF_WHOLE_RANGE, error))
        return false;
    *is_empty = !cursor->cell;
    if (*is_empty)
        return true;
    hf_put(&start, cursor->cell->key.row);
    if (!hf_cursor_peek_last(cursor, HF_WHOLE_RANGE, error))
        return false;
    if (cursor->cell) {
        hf_put(&end, cursor->cell->key.row);
        hf_put_u8(&end, 0);
    }
    hf_region_set_range(region, hf_buffer_slice(&start), hf_buffer_slice(&end));
    return true;
}

/* Returns the regions that have a range, in no order. */
static GPtrArray *find_ranges(Arrangement *arrangement, GError **error) {
    const GPtrArray *regions = arrangement->table->regions;
    g_autoptr(GPtrArray) ranged = g_ptr_array_new();
    for (unsigned i = 0; i < regions->len; i++) {
        HfRegion *region = regions->pdata[i];
        g_autoptr(GError) fault = NULL;
        bool is_empty = region->is_offline || hf_range_is_empty(arrangement->order, region->range);
        arrangement->has_region_info |= !region->lacks_region_info;
        if (region->lacks_region_info &&
            !find_range_from_cells(region, arrangement->order, &is_empty, &fault))
            g_ptr_array_add(arrangement->unreadable, region);
        else if (!is_empty)
            g_ptr_array_add(ranged, region);
        if (!hf_check_transient(fault, error))
            return NULL;
    }
    return g_steal_pointer(&ranged);
}

static int compare_starts(const void *left, const void *right, void *order) {
    const HfKey *a = (*(HfRegion *const *)left)->range.from, *b = (*(HfRegion *const *)right)->range.from;
    return a && b ? hf_key_compare(*(HfOrder *)order, a, b) : !b - !a;
}

static int compare_newest_first(const void *left, const void *right) {
    const HfRegion *a = *(HfRegion *const *)left, *b = *(HfRegion *const *)right;
    /* A region that has lost its id is more likely the heir than the elder. */
    int order = HF_COMPARE(b->id - 1, a->id - 1);
    return order ? order : strcmp(a->name, b->name);
}

static bool is_carried_on(Arrangement *arrangement, HfRegion *region, const GPtrArray *rivals, HfRange range,
                          bool *is, GError **error) {
    *is = false;
    for (unsigned i = 0; i < rivals->len && !*is; i++)
        if (rivals->pdata[i] != region &&
            !hf_region_carries_on(rivals->pdata[i], region, arrangement->order, range, is, error))
            return false;
    return true;
}

/* The oldest go first, so that a grandparent still meets its child, and the last one is never removed. */
static bool remove_elders(Arrangement *arrangement, HfSpan *span, GError **error) {
    GPtrArray *regions = span->regions;
    g_ptr_array_sort(regions, compare_newest_first);
    for (unsigned i = regions->len; i--;) {
        bool is_elder = false;
        if (!is_carried_on(arrangement, regions->pdata[i], regions, span->range, &is_elder, error))
            return false;
        if (is_elder)
            g_hash_table_add(arrangement->replaced, g_ptr_array_remove_index(regions, i));
    }
    return true;
}

static bool add_span(Arrangement *arrangement, HfRange range, GPtrArray *regions, GError **error) {
    HfSpan span = {.range = range, .regions = g_ptr_array_copy(regions, NULL, NULL)};
    g_array_append_val(arrangement->table->spans, span);
    return remove_elders(arrangement, &span, error);
}

/* `open` holds the regions that have begun and not yet ended. */
static bool cut_into_spans(Arrangement *arrangement, GPtrArray *regions, GError **error) {
    HfOrder order = arrangement->order;
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    g_ptr_array_sort_with_data(regions, compare_starts, &order);
    unsigned next = 0;
    for (HfRange range = HF_WHOLE_RANGE;; range = (HfRange){range.until, NULL}) {
        for (; next < regions->len; next++) {
            const HfKey *start = ((HfRegion *)regions->pdata[next])->range.from;
            if (start && !hf_range_is_empty(order, (HfRange){range.from, start})) {
                range.until = start;
                break;
            }
            g_ptr_array_add(open, regions->pdata[next]);
        }
        for (unsigned i = open->len; i--;) {
            HfRange rest = {range.from, ((HfRegion *)open->pdata[i])->range.until};
            if (hf_range_is_empty(order, rest))
                g_ptr_array_remove_index(open, i);
            else
                range = hf_range_narrow(order, range, rest);
        }
        if (!add_span(arrangement, range, open, error))
            return false;
        if (!range.until)
            return true;
    }
}

static HfSpan *span_at(const Arrangement *arrangement, unsigned number) {
    return hf_table_span(arrangement->table, number);
}

static bool has_region_without_info(const HfSpan *span) {
    for (unsigned i = 0; span && i < span->regions->len; i++)
        if (((HfRegion *)span->regions->pdata[i])->lacks_region_info &&
            !((HfRegion *)span->regions->pdata[i])->is_loose)
            return true;
    return false;
}

/* A region with no .regioninfo reaches further than its cells, so a gap beside one is taken to be its own. */
static bool is_hole(const Arrangement *arrangement, unsigned number) {
    return arrangement->has_region_info && !span_at(arrangement, number)->regions->len &&
           !has_region_without_info(span_at(arrangement, number - 1)) &&
           !has_region_without_info(span_at(arrangement, number + 1));
}

/* A region whose range is unknown and whose cells cannot be read may belong in any hole. If there is none, it
 * may belong anywhere. */
static void mark_holes(Arrangement *arrangement) {
    bool has_hole = false;
    for (unsigned i = 0; span_at(arrangement, i); i++) {
        if (!is_hole(arrangement, i))
            continue;
        HfSpan *span = span_at(arrangement, i);
        g_autofree char *rows = hf_describe_rows(span->range);
        hf_error_set(&span->error, HF_ERROR_DAMAGED, "there is a hole: no region holds %s", rows);
        hf_error_locate(&span->error, arrangement->table->path, HF_NO_OFFSET);
        has_hole = true;
    }
    for (unsigned i = 0; span_at(arrangement, i); i++)
        if (!has_hole || span_at(arrangement, i)->error)
            g_ptr_array_extend(span_at(arrangement, i)->regions, arrangement->unreadable, NULL, NULL);
}

static void remark_on_overlap(HfTable *table, const HfSpan *span) {
    g_auto(HfBuffer) names = {0};
    unsigned count = 0;
    for (unsigned i = 0; i < span->regions->len; i++) {
        const HfRegion *region = span->regions->pdata[i];
        if (region->is_loose)
            continue;
        hf_put_text(&names, count++ ? ", " : "");
        hf_put_escaped(&names, hf_slice_of(region->name));
    }
    g_autofree char *rows = hf_describe_rows(span->range);
    if (count < 2)
        return;
    hf_remark(&table->remarks, HF_REMARK_FAULT, table->path,
              "the regions %s overlap in %s, and none has taken over another's cells, so they are merged",
              hf_buffer_text(&names), rows);
    hf_remark_advise(
        &table->remarks,
        "move away the folder of a region that does not belong, or have HBCK2's fixMeta merge them");
}

/* As when one daughter of a split is lost. */
static bool remark_on_partial_elders(Arrangement *arrangement, const HfSpan *span, GError **error) {
    for (unsigned i = 0; i < span->regions->len; i++) {
        HfRegion *region = span->regions->pdata[i];
        bool has_cells = false;
        if (!g_hash_table_contains(arrangement->replaced, region))
            continue;
        if (region->lacks_region_info &&
            !hf_region_has_cells(region, arrangement->order, span->range, &has_cells, error))
            return false;
        g_autofree char *rows = hf_describe_rows(span->range), *path = hf_region_path(region);
        if (!has_cells && region->lacks_region_info)
            continue;
        hf_remark(&arrangement->table->remarks, HF_REMARK_FAULT, path,
                  "this region was split or merged, but no other carries on its %s; later writes to them "
                  "may be missing",
                  rows);
        hf_remark_advise(&arrangement->table->remarks, "look for the lost region in archive/ or in a backup");
    }
    return true;
}

static void retire(Arrangement *arrangement, HfRegion *region) {
    HfTable *table = arrangement->table;
    bool is_replaced = region->is_offline || g_hash_table_contains(arrangement->replaced, region);
    g_autofree char *name = hf_escape(hf_slice_of(region->name));
    g_ptr_array_add(table->retired, region);
    if (!is_replaced && region->lacks_region_info) {
        region->why_left_out = "it has no range and no cells";
        return;
    }
    region->why_left_out = is_replaced ? "others have taken over its rows" : "it ends before it begins";
    hf_remark(&table->remarks, is_replaced ? HF_REMARK_ROUTINE : HF_REMARK_FAULT, table->path,
              "region %s is left out: %s", name, region->why_left_out);
    hf_remark_advise(&table->remarks, "move the region's folder away, and bulk-load its store files");
}

/* Leaves the live regions in the order of their rows. */
static void retire_the_rest(Arrangement *arrangement) {
    HfTable *table = arrangement->table;
    gsize count = 0;
    g_autofree HfRegion **all = (HfRegion **)g_ptr_array_steal(table->regions, &count);
    for (size_t i = 0; i < count; i++) {
        if (g_hash_table_contains(arrangement->live, all[i]))
            g_ptr_array_add(table->regions, all[i]);
        else
            retire(arrangement, all[i]);
    }
    g_ptr_array_sort_with_data(table->regions, compare_starts, &arrangement->order);
}

bool hf_table_arrange_regions(HfTable *table, GError **error) {
    g_auto(Arrangement) arrangement = {table,
                                       table->store.order,
                                       g_ptr_array_new(),
                                       g_hash_table_new(NULL, NULL),
                                       g_hash_table_new(NULL, NULL),
                                       false};
    g_autoptr(GPtrArray) ranged = find_ranges(&arrangement, error);
    if (!ranged || !cut_into_spans(&arrangement, ranged, error))
        return false;
    arrangement.has_region_info |= !table->regions->len;
    for (unsigned i = 0; span_at(&arrangement, i); i++) {
        remark_on_overlap(table, span_at(&arrangement, i));
        if (!remark_on_partial_elders(&arrangement, span_at(&arrangement, i), error))
            return false;
    }
    mark_holes(&arrangement);
    for (unsigned i = 0; span_at(&arrangement, i); i++)
        for (unsigned r = 0; r < span_at(&arrangement, i)->regions->len; r++)
            g_hash_table_add(arrangement.live, span_at(&arrangement, i)->regions->pdata[r]);
    retire_the_rest(&arrangement);
    return true;
}
