#include "api/query.h"

#include "record/where.h"

bool hf_api_add_term(const hfile_source *source, HfFilters *filters, HfSlice term, GError **error) {
    HfReader in = hf_reader(term);
    if (!hf_read_literal(&in, "where="))
        return hf_filters_add(filters, term, error);
    const HfSchema *schema = hf_api_schema(source, error);
    return schema && hf_where_add(filters, hf_api_store(source, NULL), schema, in.rest, error);
}

bool hf_api_add_terms(const hfile_source *source, HfFilters *filters, hfile_query query, GError **error) {
    for (size_t i = 0; i < query.count; i++)
        if (!hf_api_add_term(source, filters, hf_api_slice(query.terms[i]), error))
            return false;
    return true;
}
