/* What can be said of a source as a whole. */
#include "api/query.h"
#include "base/lock.h"
#include "record/catalog_text.h"
#include "record/columns.h"
#include "record/guess.h"
#include "store/splits.h"
#include "tree/verification.h"

static GError *copy_first_fault(HfContext *context) {
    HF_LOCK(&context->faults_lock);
    return context->faults.head ? g_error_copy(context->faults.head->data) : NULL;
}

hfile_status hfile_source_summary(hfile_source *source, int as_json, hfile_bytes *text) {
    GError *fault = NULL;
    g_auto(HfBuffer) out = {0};
    bool has_one = hfile_source_kind(source) != HFILE_FOLDER || hf_api_store(source, &fault);
    g_autoptr(HfNode) summary =
        has_one ? hf_api_resolve(source, as_json ? "summary.json" : "summary", true, &fault) : NULL;
    bool ok = summary && hf_node_render(summary, &out, &fault);
    *text = out.size ? hf_api_give(&out) : (hfile_bytes){0};
    return hf_api_io_status(ok ? copy_first_fault(source->context) : fault);
}

hfile_status hfile_source_splits(hfile_source *source, hfile_query query, uint64_t count,
                                 void (*take)(void *data, hfile_bytes row), void *data) {
    GError *fault = NULL;
    HfStore *store =
        count || hf_invalid(&fault, "there must be 1 range or more") ? hf_api_store(source, &fault) : NULL;
    g_auto(HfFilters) filters = {0};
    g_auto(HfFilterBounds) bounds = {0};
    g_autoptr(GPtrArray) cuts =
        store && hf_api_add_terms(source, &filters, query, &fault)
            ? hf_store_splits(store, hf_filters_range(&filters, store->order, &bounds), count, &fault)
            : NULL;
    for (unsigned i = 0; cuts && i < cuts->len; i++)
        take(data, hf_api_bytes(hf_slice_of_bytes(cuts->pdata[i])));
    return hf_api_io_status(fault);
}

static bool put_guess(const hfile_source *source, HfBuffer *out, GError **error) {
    HfStore *store = hf_api_store(source, error);
    g_autoptr(HfSchema) schema = store ? hf_schema_guess(store, error) : NULL;
    if (!schema)
        return false;
    hf_put_catalog_file(out, schema, NULL);
    g_autofree char *warning = g_strdup_printf(
        "these types are guesses from the first %d rows; check each before you give this to -o schema",
        HF_GUESS_ROWS);
    hf_context_warn(source->context, warning);
    return true;
}

static bool put_known(const hfile_source *source, HfBuffer *out, GError **error) {
    const HfSchema *schema = hf_api_schema(source, error);
    g_autoptr(GPtrArray) found = NULL;
    if (!schema || (schema->is_open && !(found = hf_find_columns(hf_api_store(source, NULL), schema,
                                                                 &(HfFilters){0}, NULL, error))))
        return false;
    hf_put_catalog_file(out, schema, found);
    return true;
}

hfile_status hfile_source_schema(hfile_source *source, hfile_schema_kind kind, hfile_bytes *text) {
    GError *fault = NULL;
    g_auto(HfBuffer) out = {0};
    const HfSchema *schema = kind == HFILE_SCHEMA_DECLARED ? hf_api_schema(source, NULL) : NULL;
    *text = (hfile_bytes){0};
    if (schema && schema->is_open)
        return hf_api_status(
            g_error_new_literal(HF_ERROR, HF_ERROR_NOT_FOUND, "no schema declares the columns"));
    *text = (kind == HFILE_SCHEMA_GUESSED ? put_guess : put_known)(source, &out, &fault) ? hf_api_give(&out)
                                                                                         : (hfile_bytes){0};
    return hf_api_io_status(fault);
}

typedef struct {
    void (*take)(void *data, const hfile_verdict *verdict);
    void *data;
    GError *last;
} Judge;

static bool take_findings(void *data, const char *path, bool is_root, const HfFindings *findings,
                          G_GNUC_UNUSED GError **error) {
    Judge *judge = data;
    g_auto(HfBuffer) text = {0};
    hf_put_findings(&text, findings);
    if (findings->fault_count) {
        g_clear_error(&judge->last);
        hf_error_set(&judge->last, HF_ERROR_DAMAGED, "verification found %" PRIu64 " faults",
                     findings->fault_count);
        hf_error_locate(&judge->last, path, HF_NO_OFFSET);
    }
    judge->take(judge->data,
                &(hfile_verdict){is_root ? NULL : path, findings->fault_count ? HFILE_DAMAGED : HFILE_OK,
                                 hf_buffer_text(&text), true});
    return true;
}

static void take_fault(void *data, const GError *fault) {
    Judge *judge = data;
    g_autofree char *line = g_strconcat(fault->message, "\n", NULL);
    g_clear_error(&judge->last);
    judge->last = g_error_copy(fault);
    judge->take(judge->data, &(hfile_verdict){NULL, hf_api_status_of(fault), line, false});
}

hfile_status hfile_source_verify(hfile_source *source, void (*take)(void *data, const hfile_verdict *verdict),
                                 void *data, hfile_verified *counts) {
    Judge judge = {take, data, NULL};
    HfVerification verification = {take_findings, take_fault, .data = &judge};
    hf_tree_verify(&verification, source->node, source->name);
    if (counts)
        *counts = (hfile_verified){counts->checked + verification.checked_files,
                                   counts->skipped + verification.skipped_files,
                                   counts->has_folders || verification.has_folders};
    return hf_api_status(judge.last);
}
