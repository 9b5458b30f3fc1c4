/* For the subcommands that read a source. */
#include "cli/command.h"
#include "tree/lookup.h"
#include "tree/root.h"

const Flag filter_flags[] = {
    {"from", "ROW", "begin at this row", false},
    {"to", "ROW", "end before this row", false},
    {"prefix", "BYTES", "rows that begin so", false},
    {"row", "ROW", "this row alone", false},
    {"at", "TIME", "the data as it stood then (milliseconds or ISO 8601)", false},
    {"undelete", "TIME", "ignore delete markers from then on", false},
    {"asof", "TIME", "HBase's time range: later markers still hide cells", false},
    {"versions", "N", "visible Puts only, N a column", false},
    {"column", "FAMILY[:Q]", "this family or column; may be repeated", true},
    {"reverse", NULL, "rows in descending order", false},
    {"limit", "N", "the first N rows", false},
    {0},
};

const Flag format_flags[] = {{"format", "FORMAT", "tsv (the default) or jsonl", false}, {0}};

/* Status 1 is for a missing row or path, and a source that is missing must not pass for one. */
static void require_source(GError **error) {
    if (hf_error_is(*error, HF_ERROR_NOT_FOUND))
        (*error)->code = HF_ERROR_IO;
}

HfNode *call_open_tree(Call *call, const char *source, GError **error) {
    HfNode *root = hf_tree_open(call->context, source, error);
    require_source(error);
    return root;
}

HfStore *call_open_store(Call *call, const char *source, HfCollection *collection, GError **error) {
    HfStore *store = hf_store_open(call->context, source, collection, error);
    require_source(error);
    return store;
}

HfNode *resolve_path(HfNode *root, const char *path, bool follows, GError **error) {
    HfNode *node = hf_node_resolve(root, path, follows, error);
    if (!node)
        hf_error_locate(error, path, HF_NO_OFFSET);
    return node;
}

static bool spell_filter(const Given *given, HfBuffer *text, GError **error) {
    text->size = 0;
    hf_put_format(text, "%s%s", given->flag->name, given->flag->value ? "=" : "");
    return unescape_argument(hf_slice_of(given->value), text, error);
}

bool call_add_filters(const Call *call, const Flag *flags, FilterAdder *add, void *filters, GError **error) {
    g_auto(HfBuffer) text = {0};
    for (unsigned i = 0; i < call->given->len; i++) {
        const Given *given = &g_array_index(call->given, Given, i);
        for (const Flag *flag = flags; flag->name; flag++)
            if (flag == given->flag &&
                !(spell_filter(given, &text, error) && add(filters, hf_buffer_slice(&text), error)))
                return false;
    }
    return true;
}

static bool add_filter(void *filters, HfSlice text, GError **error) {
    return hf_filters_add(filters, text, error);
}

bool call_filters(const Call *call, HfFilters *filters, GError **error) {
    return call_add_filters(call, filter_flags, add_filter, filters, error);
}

bool call_visible_filters(const Call *call, HfFilters *filters, GError **error) {
    return call_filters(call, filters, error) && (hf_filters_have(filters, HF_FILTER_VERSIONS) ||
                                                  hf_filters_add(filters, hf_slice_of("versions=1"), error));
}

bool call_text_format(const Call *call, HfTextFormat *format, GError **error) {
    const char *name = call_flag(call, "format");
    *format = name && !g_ascii_strcasecmp(name, "jsonl") ? HF_TEXT_JSONL : HF_TEXT_TSV;
    return !name || *format == HF_TEXT_JSONL || !g_ascii_strcasecmp(name, "tsv") ||
           hf_invalid(error, "bad --format: expected tsv or jsonl");
}

void call_complain(Call *call, const GError *fault) {
    output_flush(NULL);
    say("%s", fault->message);
    call->status = MAX(call->status, hf_error_is(fault, HF_ERROR_NOT_FOUND) ? EXIT_NEGATIVE : EXIT_ERROR);
}
