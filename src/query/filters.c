#include "query/filters.h"

#include "base/parse.h"
#include "base/text.h"

static const char *const names[HF_FILTER_COUNT] = {
    "from", "to", "prefix", "row", "at", "undelete", "asof", "versions", "column", "reverse", "limit"};

const char *hf_filter_name(HfFilter filter) {
    return names[filter];
}

static bool parse_count(HfSlice value, int64_t least, int64_t *count, GError **error) {
    return (hf_parse_integer(value, count) && *count >= least) ||
           hf_invalid(error, "it needs a whole number from %" PRId64 " up", least);
}

static bool store(HfFilters *filters, HfFilter filter, HfSlice value, GError **error) {
    switch (filter) {
    case HF_FILTER_AT:
    case HF_FILTER_UNDELETE:
    case HF_FILTER_ASOF:
        return hf_parse_time(value, &filters->numbers[filter], error);
    case HF_FILTER_VERSIONS:
    case HF_FILTER_LIMIT:
        return parse_count(value, filter == HF_FILTER_VERSIONS, &filters->numbers[filter], error);
    case HF_FILTER_COLUMN:
        filters->columns = g_slist_prepend(filters->columns, hf_slice_to_bytes(value));
        return value.size || hf_invalid(error, "it needs FAMILY or FAMILY:QUALIFIER");
    case HF_FILTER_REVERSE:
        return true;
    default:
        filters->bytes[filter] = hf_slice_to_bytes(value);
        return true;
    }
}

static bool add(HfFilters *filters, HfSlice text, GError **error) {
    size_t equals = hf_slice_find(text, '=');
    HfFilter filter = 0;
    while (filter < HF_FILTER_COUNT && !hf_slice_is(hf_slice_head(text, equals), names[filter]))
        filter++;
    if (filter == HF_FILTER_COUNT)
        return hf_invalid(error, "there is no such filter");
    if ((equals == text.size) != (filter == HF_FILTER_REVERSE))
        return hf_invalid(error, filter == HF_FILTER_REVERSE ? "it takes no value" : "it needs a value");
    if (hf_filters_have(filters, filter) && filter != HF_FILTER_COLUMN)
        return hf_invalid(error, "only column may be repeated");
    filters->given |= 1U << filter;
    return store(filters, filter, hf_slice_skip(text, equals + 1), error);
}

bool hf_filters_add(HfFilters *filters, HfSlice text, GError **error) {
    if (add(filters, text, error))
        return true;
    g_autofree char *shown = hf_excerpt(text);
    g_prefix_error(error, "bad filter %s: ", shown);
    return false;
}

void hf_filters_copy(HfFilters *copy, const HfFilters *filters) {
    *copy = *filters;
    hf_row_set_ref(copy->rows);
    copy->columns = g_slist_copy(filters->columns);
    for (GSList *link = copy->columns; link; link = link->next)
        g_bytes_ref(link->data);
    for (size_t i = 0; i < G_N_ELEMENTS(copy->bytes); i++)
        if (copy->bytes[i])
            g_bytes_ref(copy->bytes[i]);
}

void hf_filters_clear(HfFilters *filters) {
    for (size_t i = 0; i < G_N_ELEMENTS(filters->bytes); i++)
        g_bytes_unref(filters->bytes[i]);
    hf_row_set_unref(filters->rows);
    g_slist_free_full(filters->columns, (GDestroyNotify)g_bytes_unref);
    *filters = (HfFilters){0};
}

bool hf_filters_keep_row_bytes(const HfFilters *filters, HfSlice row) {
    HfSlice to = hf_filters_bytes(filters, HF_FILTER_TO);
    return hf_slice_has_prefix(row, hf_filters_bytes(filters, HF_FILTER_PREFIX)) &&
           hf_slice_compare(row, hf_filters_bytes(filters, HF_FILTER_FROM)) >= 0 &&
           (!to.size || hf_slice_compare(row, to) < 0) &&
           (!hf_filters_have(filters, HF_FILTER_ROW) ||
            hf_slice_equal(row, hf_filters_bytes(filters, HF_FILTER_ROW)));
}

static bool column_keeps(HfSlice column, const HfKey *key) {
    if (!key->family.size && !key->qualifier.size && hf_slice_is(column, "value"))
        return true;
    size_t colon = hf_slice_find(column, ':');
    return hf_slice_equal(hf_slice_head(column, colon), key->family) &&
           (colon == column.size || hf_type_is_family_marker(key->type) ||
            hf_slice_equal(hf_slice_skip(column, colon + 1), key->qualifier));
}

bool hf_filters_keep_column(const HfFilters *filters, const HfKey *key) {
    for (const GSList *link = filters->columns; link; link = link->next)
        if (column_keeps(hf_slice_of_bytes(link->data), key))
            return true;
    return !filters->columns;
}

HfRange hf_filters_range(const HfFilters *filters, HfOrder order, HfFilterBounds *bounds) {
    if (order == HF_ORDER_UNKNOWN)
        return HF_WHOLE_RANGE;
    HfRange range = hf_rows_range(&bounds->span, hf_filters_bytes(filters, HF_FILTER_FROM),
                                  hf_filters_bytes(filters, HF_FILTER_TO));
    HfSlice prefix = hf_filters_bytes(filters, HF_FILTER_PREFIX);
    if (prefix.size && order == HF_ORDER_BYTES)
        range = hf_range_narrow(
            order, range, hf_rows_range(&bounds->prefix, prefix, hf_prefix_end(prefix, &bounds->prefix_end)));
    if (hf_filters_have(filters, HF_FILTER_ROW))
        range = hf_range_narrow(order, range,
                                hf_row_range(&bounds->row, hf_filters_bytes(filters, HF_FILTER_ROW)));
    const HfRowSet *rows = filters->rows;
    return rows ? hf_range_narrow(order, range,
                                  (HfRange){rows->ranges[0].from, rows->ranges[rows->range_count - 1].until})
                : range;
}
