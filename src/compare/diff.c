#include "compare/diff.h"

#include "compare/unshared.h"
#include "query/scan.h"

typedef struct {
    HfScan a, b;
    HfOrder order;
    bool pairs_by_column; /* since each has one version */
    HfDifferenceSink *sink;
    void *data;
} Diff;

static void diff_clear(Diff *diff) {
    hf_scan_clear(&diff->a);
    hf_scan_clear(&diff->b);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Diff, diff_clear)

/* Which scan is further behind. One of them must be on a cell. */
static int compare_places(const Diff *diff) {
    const HfCell *a = diff->a.cell, *b = diff->b.cell;
    if (!a || !b)
        return a ? -1 : 1;
    int rows = hf_row_compare(diff->order, a->key.row, b->key.row);
    if (rows)
        return diff->a.is_reverse ? -rows : rows;
    return diff->pairs_by_column && hf_key_same_column(&a->key, &b->key)
               ? 0
               : hf_key_compare_in_row(&a->key, &b->key);
}

static bool compare_range(Diff *diff, HfRange range, GError **error) {
    bool ok = hf_scan_seek(&diff->a, range, error) && hf_scan_seek(&diff->b, range, error);
    while (ok && (diff->a.cell || diff->b.cell)) {
        int order = compare_places(diff);
        const HfCell *a = order <= 0 ? diff->a.cell : NULL, *b = order >= 0 ? diff->b.cell : NULL;
        bool is_same = a && b && a->key.timestamp == b->key.timestamp && hf_slice_equal(a->value, b->value);
        ok = (is_same || diff->sink(diff->data, a, b, error)) && (!a || hf_scan_next(&diff->a, error)) &&
             (!b || hf_scan_next(&diff->b, error));
    }
    return ok;
}

bool hf_diff(const HfQuery *a, const HfQuery *b, HfDifferenceSink *sink, void *data, GError **error) {
    if (a->store->order != b->store->order || a->store->order == HF_ORDER_UNKNOWN)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "the two sides do not keep their rows in one known order, so they cannot be compared");
    g_autoptr(GArray) ranges = hf_find_unshared_ranges(a, b, error);
    g_auto(Diff) diff = {.order = a->store->order,
                         .pairs_by_column = hf_filters_number(a->filters, HF_FILTER_VERSIONS, 0) == 1,
                         .sink = sink,
                         .data = data};
    hf_scan_init(&diff.a, a);
    hf_scan_init(&diff.b, b);
    for (unsigned i = 0; ranges && i < ranges->len; i++)
        if (!compare_range(&diff, g_array_index(ranges, HfRange, diff.a.is_reverse ? ranges->len - 1 - i : i),
                           error))
            return false;
    return ranges != NULL;
}
