#include "table/region.h"

#include "format/protobuf.h"

/* A copy of `path`, or NULL if it can be made again from the other two. */
static char *keep_if_unusual(const char *path, const char *parent, const char *name) {
    g_autofree char *usual = path ? g_build_filename(parent, name, NULL) : NULL;
    return g_strcmp0(path, usual) ? g_strdup(path) : NULL;
}

HfRegion *hf_region_new(const HfTableHome *home, const char *name, const char *folder) {
    HfRegion *region = g_new(HfRegion, 1);
    *region = (HfRegion){.home = home,
                         .name = g_strdup(name),
                         .folder = keep_if_unusual(folder, home->folder, name),
                         .families = g_ptr_array_new_with_free_func((GDestroyNotify)hf_family_free)};
    return region;
}

void hf_region_free(HfRegion *region) {
    g_ptr_array_unref(region->families);
    g_clear_error(&region->error);
    g_free(region->rows);
    g_free(region->name);
    g_free(region->folder);
    g_free(region);
}

char *hf_region_path(const HfRegion *region) {
    const char *given = region->home->manifest ? region->home->manifest : region->folder;
    return given ? g_strdup(given) : g_build_filename(region->home->folder, region->name, NULL);
}

void hf_region_set_range(HfRegion *region, HfSlice start, HfSlice end) {
    g_auto(HfBuffer) both = {0};
    hf_put(&both, start);
    hf_put(&both, end);
    region->rows = g_memdup2(both.data, both.size);
    HfSlice rows = hf_slice(region->rows, both.size);
    region->range =
        hf_rows_range(&region->bounds, hf_slice_head(rows, start.size), hf_slice_skip(rows, start.size));
}

void hf_region_adopt_info(HfRegion *region, const Hf__Pb__RegionInfo *info) {
    hf_region_set_range(region, hf_slice_of_field(info->start), hf_slice_of_field(info->end));
    region->id = info->id;
}

HfFamily *hf_region_add_family(HfRegion *region, const char *name, const char *folder) {
    g_autofree char *path = hf_region_path(region);
    HfFamily *family = hf_family_new(region->home->context, name);
    family->folder = keep_if_unusual(folder, path, name);
    g_ptr_array_add(region->families, family);
    return family;
}

char *hf_family_path(const HfRegion *region, const HfFamily *family) {
    g_autofree char *path = hf_region_path(region);
    return family->folder ? g_strdup(family->folder) : g_build_filename(path, family->name, NULL);
}

HfFamily *hf_region_find_family(const HfRegion *region, const char *name) {
    for (unsigned i = 0; i < region->families->len; i++)
        if (g_str_equal(((HfFamily *)region->families->pdata[i])->name, name))
            return region->families->pdata[i];
    return NULL;
}

bool hf_region_has_files(const HfRegion *region) {
    for (unsigned i = 0; i < region->families->len; i++)
        if (((HfFamily *)region->families->pdata[i])->files.size)
            return true;
    return false;
}

size_t hf_region_memory_size(const HfRegion *region) {
    /* These stand for names, arrays, a span, and what malloc adds to each. */
    enum { REGION_OVERHEAD = 380, FAMILY_OVERHEAD = 80 };
    size_t size =
        sizeof *region + REGION_OVERHEAD + region->bounds.from.row.size + region->bounds.until.row.size;
    for (unsigned i = 0; i < region->families->len; i++)
        size += sizeof(HfFamily) + FAMILY_OVERHEAD + ((HfFamily *)region->families->pdata[i])->files.capacity;
    return size;
}
