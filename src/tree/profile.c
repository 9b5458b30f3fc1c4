/* profile: what the cells are like, from one scan in constant memory. */
#include "base/histogram.h"
#include "base/text.h"
#include "query/scan.h"
#include "tree/branches.h"

enum { LARGEST_ROWS = 10 };

typedef struct {
    HfBuffer key;
    uint64_t bytes, cells;
} Row;

typedef struct {
    uint64_t types[UINT8_MAX + 1];
    HfHistogram key_sizes, value_sizes, row_sizes, row_cells;
    int64_t oldest, newest;
    Row row, largest[LARGEST_ROWS];
} Profile;

static void profile_free(Profile *profile) {
    hf_buffer_clear(&profile->row.key);
    for (size_t i = 0; i < LARGEST_ROWS; i++)
        hf_buffer_clear(&profile->largest[i].key);
    g_free(profile);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Profile, profile_free)

static void end_row(Profile *profile) {
    Row *row = &profile->row;
    if (!row->cells)
        return;
    hf_histogram_add(&profile->row_sizes, row->bytes);
    hf_histogram_add(&profile->row_cells, row->cells);
    size_t rank = LARGEST_ROWS;
    while (rank && row->bytes > profile->largest[rank - 1].bytes)
        rank--;
    for (; rank < LARGEST_ROWS; rank++) {
        Row displaced = profile->largest[rank];
        profile->largest[rank] = *row;
        *row = displaced;
    }
    row->bytes = row->cells = 0;
}

static void count_cell(Profile *profile, const HfCell *cell, bool starts_row) {
    if (starts_row) {
        end_row(profile);
        hf_buffer_set(&profile->row.key, cell->key.row);
    }
    profile->types[cell->key.type]++;
    hf_histogram_add(&profile->key_sizes, hf_key_size(&cell->key));
    hf_histogram_add(&profile->value_sizes, cell->value.size);
    profile->oldest = MIN(profile->oldest, cell->key.timestamp);
    profile->newest = MAX(profile->newest, cell->key.timestamp);
    profile->row.bytes += hf_key_size(&cell->key) + cell->value.size;
    profile->row.cells++;
}

/* `stored_bytes` is NULL under a filter, since what is stored of a part is unknown. */
static void put_counts(HfBuffer *out, const Profile *profile, const uint64_t *stored_bytes) {
    uint64_t cell_bytes = profile->row_sizes.sum;
    hf_put_format(out, "cells\t%" PRIu64 "\nrows\t%" PRIu64 "\n", profile->key_sizes.count,
                  profile->row_sizes.count);
    for (unsigned type = 0; type <= UINT8_MAX; type++) {
        if (profile->types[type] || type == HF_PUT || hf_type_is_marker((uint8_t)type)) {
            hf_put_type(out, (uint8_t)type);
            hf_put_format(out, "\t%" PRIu64 "\n", profile->types[type]);
        }
    }
    hf_put_format(out, "cell_bytes\t%" PRIu64 "\n", cell_bytes);
    if (stored_bytes)
        hf_put_format(out, "stored_bytes\t%" PRIu64 "\n", *stored_bytes);
    if (stored_bytes && profile->key_sizes.count)
        hf_put_format(out, "compression_ratio\t%.2f\n", (double)cell_bytes / (double)MAX(*stored_bytes, 1));
    if (profile->key_sizes.count)
        hf_put_format(out, "time_range\t%" PRId64 "\t%" PRId64 "\n", profile->oldest, profile->newest);
}

static void put_percentiles(HfBuffer *out, const char *name, const HfHistogram *histogram) {
    hf_put_format(out, "%s\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\n", name,
                  histogram->least, hf_histogram_percentile(histogram, 50),
                  hf_histogram_percentile(histogram, 90), hf_histogram_percentile(histogram, 99),
                  histogram->greatest);
}

static void put_sizes(HfBuffer *out, const Profile *profile) {
    hf_put_text(out, "\n# percentiles\tmin\tp50\tp90\tp99\tmax\n");
    put_percentiles(out, "key_size", &profile->key_sizes);
    put_percentiles(out, "value_size", &profile->value_sizes);
    put_percentiles(out, "row_size", &profile->row_sizes);
    put_percentiles(out, "cells_per_row", &profile->row_cells);
    hf_put_text(out, "\n# largest rows\tbytes\tcells\trow\n");
    for (const Row *row = profile->largest; row < profile->largest + LARGEST_ROWS && row->cells; row++) {
        hf_put_format(out, "largest_row\t%" PRIu64 "\t%" PRIu64 "\t", row->bytes, row->cells);
        hf_put_name(out, hf_buffer_slice(&row->key));
        hf_put_u8(out, '\n');
    }
}

static bool render_profile(HfNode *node, HfBuffer *out, GError **error) {
    const HfView *view = hf_node_view(node);
    g_autoptr(Profile) profile = g_new0(Profile, 1);
    profile->oldest = INT64_MAX;
    profile->newest = INT64_MIN;
    HfQuery query = hf_scan_query(view->store, &view->filters);
    g_auto(HfScan) scan;
    hf_scan_init(&scan, &query);
    bool ok = hf_scan_seek(&scan, HF_WHOLE_RANGE, error);
    for (; ok && scan.cell; ok = hf_scan_next(&scan, error))
        count_cell(profile, scan.cell, scan.starts_row);
    if (!ok)
        return false;
    end_row(profile);
    uint64_t size = 0;
    if (!view->filters.given && !hf_store_size(view->store, &size, error))
        return false;
    put_counts(out, profile, view->filters.given ? NULL : &size);
    if (profile->key_sizes.count)
        put_sizes(out, profile);
    return true;
}

const HfNodeClass hf_profile_class = {
    .render = render_profile, .sizing = HF_SIZE_SCANNED, .estimate = hf_view_estimate_report};
