/* scan/: each name in the path adds a filter. */
#include "base/text.h"
#include "query/advice.h"
#include "record/where.h"
#include "tree/branches.h"

static const HfNodeClass filtered_class;

static bool render_readme(HfNode *node, HfBuffer *out, GError **error) {
    bool has_records = false;
    if (!hf_node_knows_schema(node, &has_records, error))
        return false;
    hf_put_text(
        out,
        "Any path of filters below this folder holds cells.tsv, cells.jsonl, rows/, versions/ and profile.\n"
        "\n"
        "    from=ROW  to=ROW  prefix=BYTES  row=ROW    from is inclusive, to exclusive\n"
        "    at=TIME         the data as it stood then\n"
        "    undelete=TIME   ignores delete markers from then on\n"
        "    asof=TIME       HBase's time range: later markers still hide cells\n"
        "    versions=N      visible Puts only, N a column\n"
        "    column=FAMILY   or FAMILY:QUALIFIER; may be repeated\n"
        "    reverse         rows in descending order\n"
        "    limit=N         the first N rows\n"
        "\n"
        "TIME is milliseconds or ISO 8601. For example: cat prefix=user00/versions=1/limit=5/cells.tsv\n");
    if (has_records)
        hf_put_text(
            out, "\nIt holds the records too, and where=FIELD=VALUE chooses rows by a field of the key.\n");
    return true;
}

static bool add_condition(HfNode *node, HfSlice condition, GError **error) {
    HfView *view = hf_node_view(node);
    const HfSchema *schema = hf_node_schema(node, error);
    return schema && hf_where_add(&view->filters, view->store, schema, condition, error);
}

static HfNode *add_filter(HfNode *folder, HfSlice filter, GError **error) {
    HfView *view = hf_view_narrow(hf_node_view(folder));
    g_autoptr(HfNode) node = hf_branch_new(&filtered_class, folder, &view->subject);
    HfReader in = hf_reader(filter);
    if (!(hf_read_literal(&in, "where=") ? add_condition(node, in.rest, error)
                                         : hf_filters_add(&view->filters, filter, error)))
        return NULL;
    hf_advise_on_filters(view->store, &view->filters, &hf_node_view(folder)->filters);
    return g_steal_pointer(&node);
}

HfNode *hf_lookup_filter(HfNode *folder, HfSlice name, HfFilterAdder *add, GError **error) {
    /* Shells and file managers look for dot files everywhere, and should not be told that they are bad
     * filters. */
    if (!folder->is_cut && hf_slice_has_prefix(name, hf_slice_of(".")))
        return hf_node_not_found(error);
    if (hf_slice_is(hf_slice_skip(name, hf_slice_find(name, '=')), "=\\x"))
        name = hf_slice_head(name, name.size - 2);
    g_auto(HfBuffer) filter = {0};
    bool is_cut = false;
    hf_put(&filter, hf_node_prefix(folder));
    if (!hf_parse_piece(name, &filter, &is_cut)) {
        hf_error_set(error, HF_ERROR_INVALID, "bad filter: a backslash must begin \\xNN");
        return NULL;
    }
    return is_cut ? hf_node_cut(folder, hf_buffer_slice(&filter))
                  : add(folder, hf_buffer_slice(&filter), error);
}

static HfNode *lookup_filter(HfNode *folder, HfSlice name, GError **error) {
    return hf_lookup_filter(folder, name, add_filter, error);
}

static const HfNodeClass readme_class = {.render = render_readme};
static const HfChild top_children[] = {{.name = "README", .class = &readme_class}, {0}};
static const HfChild filtered_children[] = {
    HF_VIEW_CHILDREN, {.name = "profile", .class = &hf_profile_class}, {0}};

static const HfNodeClass filtered_class = {
    .kind = HF_NODE_FOLDER, .children = filtered_children, .lookup = lookup_filter};
const HfNodeClass hf_scan_class = {.kind = HF_NODE_FOLDER, .children = top_children, .lookup = lookup_filter};
