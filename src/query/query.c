#include "query/query.h"

bool hf_query_keeps_time(const HfQuery *query, const HfKey *key) {
    const HfFilters *filters = query->filters;
    if (key->timestamp > hf_filters_number(filters, HF_FILTER_AT, INT64_MAX))
        return false;
    bool is_after_range = key->timestamp > hf_filters_number(filters, HF_FILTER_ASOF, INT64_MAX);
    if (!hf_type_is_marker(key->type))
        return !is_after_range;
    if (hf_filters_have(filters, HF_FILTER_UNDELETE) &&
        key->timestamp >= filters->numbers[HF_FILTER_UNDELETE])
        return false;
    return !is_after_range || !hf_store_rules(query->store, key->family).keeps_deleted_cells;
}

/* Where stored cells are shown, the markers after asof= are among them, so no file can be spared. */
HfSelection hf_query_selection(const HfQuery *query) {
    const HfFilters *filters = query->filters;
    bool shows_markers = query->choice != HF_CELLS_NEWEST && !hf_filters_have(filters, HF_FILTER_VERSIONS);
    return (HfSelection){query->mode, filters->columns, hf_filters_number(filters, HF_FILTER_AT, INT64_MAX),
                         shows_markers ? INT64_MAX : hf_filters_number(filters, HF_FILTER_ASOF, INT64_MAX),
                         HF_FROM_ANYWHERE};
}
