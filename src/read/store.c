#include "read/file.h"

uint64_t hf_store_part_size(const HfStorePart *part) {
    return part->file ? part->file->source->stat.size / (part->is_half ? 2 : 1) : 0;
}

static bool add_size(const HfStorePart *part, void *size, G_GNUC_UNUSED GError **error) {
    *(uint64_t *)size += hf_store_part_size(part);
    return true;
}

bool hf_store_size(HfStore *store, uint64_t *size, GError **error) {
    *size = 0;
    return store->class->visit_parts(store, add_size, size, error);
}
