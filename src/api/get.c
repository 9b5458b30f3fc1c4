#include "api/get.h"

#include "api/source.h"
#include "query/query_cursor.h"

hfile_status hf_api_get(HfStore *store, const HfFilters *filters, const hfile_key *key, hfile_bytes *value) {
    g_autoptr(HfCursor) cursor =
        hf_query_cursor(&(HfQuery){.store = store, .filters = filters, .choice = HF_CELLS_NEWEST});
    HfKey column = hf_api_key(key);
    HfBounds bounds;
    GError *fault = NULL;
    *value = (hfile_bytes){0};
    if (!hf_cursor_seek(cursor, hf_column_range(&bounds, &column), &fault))
        return hf_api_io_status(fault);
    if (!cursor->cell)
        return hf_api_no_cell();
    HfBuffer copy = {0};
    hf_put(&copy, cursor->cell->value);
    *value = hf_api_give(&copy);
    return HFILE_OK;
}

/* With the family as a filter, the others stay closed. */
hfile_status hfile_source_get(hfile_source *source, hfile_bytes row, hfile_bytes family,
                              hfile_bytes qualifier, hfile_bytes *value) {
    GError *fault = NULL;
    HfStore *store = hf_api_store(source, &fault);
    g_auto(HfFilters) filters = {0};
    *value = (hfile_bytes){0};
    if (family.size && hf_slice_find(hf_api_slice(family), ':') == family.size) {
        filters.given = 1U << HF_FILTER_COLUMN;
        filters.columns = g_slist_prepend(NULL, hf_slice_to_bytes(hf_api_slice(family)));
    }
    return store ? hf_api_get(store, &filters, &(hfile_key){row, family, qualifier, 0, 0}, value)
                 : hf_api_io_status(fault);
}
