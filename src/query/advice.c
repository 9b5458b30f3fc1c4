#include "query/advice.h"

#include "base/text.h"

static bool is_among(const GPtrArray *families, HfSlice column) {
    HfSlice family = hf_slice_head(column, hf_slice_find(column, ':'));
    for (unsigned i = 0; i < families->len; i++)
        if (hf_slice_is(family, families->pdata[i]) ||
            (!*(char *)families->pdata[i] && hf_slice_is(column, "value")))
            return true;
    return false;
}

static void warn_of_column(HfContext *context, const GPtrArray *families, HfSlice column) {
    size_t colon = hf_slice_find(column, ':');
    g_autofree char *family = hf_excerpt(hf_slice_head(column, colon)),
                    *first = hf_escape(hf_slice_of(families->pdata[0]));
    g_auto(HfBuffer) text = {0};
    hf_put_format(&text, "the source has no family %s, only ", family);
    for (unsigned i = 0; i < families->len; i++) {
        hf_put_text(&text, i ? ", " : "");
        hf_put_field(&text, hf_slice_of(families->pdata[i]));
    }
    if (colon == column.size)
        hf_put_format(&text, "; a column is FAMILY:QUALIFIER, as in %s:%s", first, family);
    hf_context_warn(context, hf_buffer_text(&text));
}

static void advise_on_columns(HfStore *store, const GSList *columns, unsigned count) {
    g_autoptr(GPtrArray) families = count ? hf_store_families(store, NULL) : NULL;
    for (; families && families->len && count--; columns = columns->next)
        if (!is_among(families, hf_slice_of_bytes(columns->data)))
            warn_of_column(store->context, families, hf_slice_of_bytes(columns->data));
}

void hf_advise_on_filters(HfStore *store, const HfFilters *filters, const HfFilters *known) {
    for (HfFilter time = HF_FILTER_AT; time <= HF_FILTER_ASOF; time++)
        if (hf_filters_have(filters, time) && !(known && hf_filters_have(known, time)))
            hf_context_doubt_time(store->context, hf_filter_name(time), filters->numbers[time]);
    /* The list has the latest first. */
    advise_on_columns(store, filters->columns,
                      g_slist_length(filters->columns) - (known ? g_slist_length(known->columns) : 0));
}
