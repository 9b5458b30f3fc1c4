/* A table's regions: a line for each, the live ones first. */
#include "base/text.h"
#include "table/look_ahead.h"
#include "tree/branches.h"

typedef struct {
    uint64_t files, size;
} Tally;

static bool count_file(const HfTableFile *entry, void *data, G_GNUC_UNUSED GError **error) {
    Tally *tally = data;
    HfStorePart part = hf_store_file_part(entry->file);
    tally->files++;
    tally->size += hf_store_part_size(&part);
    return true;
}

static void put_bound(HfBuffer *out, const HfKey *bound) {
    hf_put_u8(out, '\t');
    hf_put_name(out, bound ? bound->row : HF_EMPTY);
}

static bool put_region(HfBuffer *out, const HfTable *table, const HfRegion *region, GError **error) {
    g_autoptr(GError) fault = NULL;
    Tally tally = {0};
    if (hf_check(region->error, &fault))
        hf_region_visit(table, region, &HF_SELECT_ALL(HF_READ_POINTS), count_file, &tally, &fault);
    if (!hf_check_transient(fault, error))
        return false;
    hf_put_name(out, hf_slice_of(region->name));
    put_bound(out, region->range.from);
    put_bound(out, region->range.until);
    if (region->why_left_out)
        hf_put_format(out, "\tleft out: %s", region->why_left_out);
    else
        hf_put_text(out, fault ? "\tunreadable" : region->lacks_region_info ? "\tno .regioninfo" : "\tlive");
    if (fault)
        hf_put_text(out, "\t-\t-\n");
    else
        hf_put_format(out, "\t%" PRIu64 "\t%" PRIu64 "\n", tally.files, tally.size);
    return true;
}

static bool render_regions(HfNode *node, HfBuffer *out, GError **error) {
    const HfTable *table = hf_node_table(node);
    const GPtrArray *lists[] = {table->regions, table->retired};
    hf_put_text(out, "name\tstart\tend\tstate\tstore_files\tbytes\n");
    const HfSelection all = HF_SELECT_ALL(HF_READ_POINTS);
    g_autoptr(HfLookAhead) ahead = hf_look_ahead_new(table, &all, 1, false);
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        for (unsigned i = 0; i < lists[list]->len; i++) {
            hf_look_ahead_reach_region(list ? NULL : ahead, lists[list]->pdata[i], HF_WHOLE_RANGE);
            if (!put_region(out, table, lists[list]->pdata[i], error))
                return false;
        }
    }
    return true;
}

const HfNodeClass hf_regions_class = {
    .render = render_regions, .sizing = HF_SIZE_SCANNED, .estimate = hf_table_estimate_report};
