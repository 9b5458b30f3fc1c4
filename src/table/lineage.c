#include "table/lineage.h"

#include "table/live_files.h"
#include "table/region_cursor.h"

typedef struct {
    HfRegion *heir, *elder;
    HfOrder order;
    HfRange range;
    bool has_cells;  /* the elder has some in the range */
    bool is_related; /* the heir has taken something from the elder */
    bool lacks_file; /* but not everything */
    GError *fault;
} Inquiry;

/* Moves `cursor` to its first cell in `range`, and says whether there is one or may be one. */
static bool may_have_cells(HfCursor *cursor, HfRange range, GError **transient) {
    g_autoptr(GError) fault = NULL;
    bool ok = hf_cursor_seek(cursor, range, &fault);
    if (!*transient)
        hf_check_transient(fault, transient);
    return !ok || cursor->cell;
}

bool hf_region_has_cells(HfRegion *region, HfOrder order, HfRange range, bool *has, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfCursor) cursor =
        hf_region_cursor(region, NULL, order, &HF_SELECT_ALL(HF_READ_POINTS), &fault);
    *has = !cursor || may_have_cells(cursor, range, &fault);
    return hf_check_transient(fault, error);
}

/* Two regions of a clone can both link to a file of another table, and then only their ids tell which came
 * first. */
static bool points_to(const Inquiry *inquiry, const HfStoreFile *pointer, const HfStoreFile *file) {
    return (pointer->is_link || pointer->is_reference) &&
           g_str_equal(pointer->target_file, file->target_file) &&
           (hf_store_file_name_points_to(pointer->name, inquiry->elder->name) ||
            (inquiry->elder->id && inquiry->heir->id > inquiry->elder->id));
}

/* A compaction keeps the highest sequence id of its inputs. A flush holds nothing older than itself. */
static bool may_have_absorbed(Inquiry *inquiry, const HfStoreFile *later, const HfStoreFile *file) {
    const GPtrArray *inputs = later->compacted_names;
    for (unsigned i = 0; inputs && i < inputs->len; i++)
        inquiry->is_related |= hf_store_file_name_points_to(inputs->pdata[i], inquiry->elder->name);
    return later->whole && file->whole && later->sequence_id >= file->sequence_id && (!inputs || inputs->len);
}

static bool holds_cell(Inquiry *inquiry, HfStoreFile *file, const HfCell *cell) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(&file->store, HF_READ_POINTS);
    return may_have_cells(cursor, (HfRange){&cell->key, inquiry->range.until}, &inquiry->fault) &&
           cursor->cell && hf_key_compare(inquiry->order, &cursor->cell->key, &cell->key) == 0 &&
           hf_slice_equal(cursor->cell->value, cell->value);
}

/* Sequence ids alone could be those of an unrelated region that took more writes. So where no name leads back
 * to the elder, a newer heir must also hold a cell of the elder's. */
static void trace_file(Inquiry *inquiry, HfStoreFile *file, const GPtrArray *heirs_files) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(&file->store, HF_READ_POINTS);
    if (!may_have_cells(cursor, inquiry->range, &inquiry->fault))
        return;
    bool is_carried = false, is_newer = inquiry->elder->id && inquiry->heir->id > inquiry->elder->id;
    for (unsigned i = 0; heirs_files && i < heirs_files->len; i++) {
        HfStoreFile *other = heirs_files->pdata[i];
        if (points_to(inquiry, other, file)) {
            is_carried = inquiry->is_related = true;
        } else if (may_have_absorbed(inquiry, other, file)) {
            is_carried = true;
            if (!inquiry->is_related && is_newer && cursor->cell)
                inquiry->is_related = holds_cell(inquiry, other, cursor->cell);
        }
    }
    inquiry->has_cells = true;
    inquiry->lacks_file |= !is_carried;
}

static HfLiveFiles *files_of(Inquiry *inquiry, const HfRegion *region, HfFamily *family) {
    g_autoptr(GError) fault = NULL;
    HfLiveFiles *files = family ? hf_live_files_pin(region, family, &fault) : NULL;
    inquiry->lacks_file |= fault != NULL;
    if (!inquiry->fault)
        hf_check_transient(fault, &inquiry->fault);
    return files;
}

bool hf_region_carries_on(HfRegion *heir, HfRegion *elder, HfOrder order, HfRange range, bool *does,
                          GError **error) {
    *does = false;
    if (heir->is_loose || elder->is_loose || elder->error || (heir->id && heir->id < elder->id))
        return true;
    Inquiry inquiry = {heir, elder, order, range, .fault = NULL};
    for (unsigned f = 0; f < elder->families->len && !inquiry.fault; f++) {
        HfFamily *family = elder->families->pdata[f];
        g_autoptr(HfLiveFiles) elders = files_of(&inquiry, elder, family);
        g_autoptr(HfLiveFiles) heirs = files_of(&inquiry, heir, hf_region_find_family(heir, family->name));
        for (unsigned i = 0; elders && i < elders->files->len; i++)
            trace_file(&inquiry, elders->files->pdata[i], heirs ? heirs->files : NULL);
    }
    *does = !inquiry.lacks_file &&
            (inquiry.has_cells ? inquiry.is_related : heir->id > elder->id || heir->lacks_region_info);
    if (inquiry.fault)
        g_propagate_error(error, inquiry.fault);
    return !inquiry.fault;
}
