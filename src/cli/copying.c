/* For the subcommands that copy cells from a source. */
#include "cli/command.h"

/* Status 1 is for a missing row or path, and a source that is missing must not pass for one. */
HfStore *call_open_store(Call *call, const char *source, GError **error) {
    HfStore *store = hf_store_open(call->context, source, NULL, error);
    if (hf_error_is(*error, HF_ERROR_NOT_FOUND))
        (*error)->code = HF_ERROR_IO;
    return store;
}

bool call_filters(const Call *call, HfFilters *filters, GError **error) {
    g_autoptr(GArray) terms = terms_new();
    bool ok = call_add_terms(call, filter_flags, terms, error);
    for (unsigned i = 0; ok && i < terms->len; i++)
        ok = hf_filters_add(filters, slice_of(g_array_index(terms, hfile_bytes, i)), error);
    return ok;
}

bool call_visible_filters(const Call *call, HfFilters *filters, GError **error) {
    return call_filters(call, filters, error) && (hf_filters_have(filters, HF_FILTER_VERSIONS) ||
                                                  hf_filters_add(filters, hf_slice_of("versions=1"), error));
}
