/* seek/: links to the nearest row of rows/. */
#include "base/text.h"
#include "query/scan.h"
#include "tree/branches.h"

enum { BACKWARD = 1, STRICT = 2 };

static bool render_readme(G_GNUC_UNUSED HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    hf_put_text(out,
                "These folders list nothing, but any key in them is a link to the nearest row in rows/.\n"
                "\n"
                "    floor/KEY      the last row at or before KEY\n"
                "    ceiling/KEY    the first row at or after KEY\n"
                "    before/KEY     the last row before KEY\n"
                "    after/KEY      the first row after KEY\n"
                "\n"
                "For example: readlink ceiling/user5\n");
    return true;
}

static bool render_target(HfNode *link, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    for (const HfNode *folder = link->parent; folder->is_cut; folder = folder->parent)
        hf_put_text(out, "../");
    hf_put_text(out, "../../rows/");
    hf_put_key_path(out, hf_node_key(link));
    return true;
}

static const HfNodeClass readme_class = {.render = render_readme};
static const HfNodeClass link_class = {.kind = HF_NODE_LINK, .render = render_target};

static HfNode *lookup_nearest(HfNode *folder, HfSlice key, GError **error) {
    HfQuery query;
    if (!hf_view_query(hf_node_view(folder), HF_CELLS_NEWEST, &query, error))
        return NULL;
    g_auto(HfScan) scan;
    hf_scan_init(&scan, &query);
    scan.is_reverse = folder->number & BACKWARD;
    bool is_strict = folder->number & STRICT;
    HfKey edge = scan.is_reverse == is_strict ? hf_key_before_row(key) : hf_key_after_row(key);
    if (!hf_scan_seek(&scan, scan.is_reverse ? (HfRange){NULL, &edge} : (HfRange){&edge, NULL}, error))
        return NULL;
    return scan.cell ? hf_node_new(&link_class, folder, 0, scan.cell->key.row) : hf_node_not_found(error);
}

static const HfNodeClass nearest_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_nearest};

static const HfChild children[] = {
    {.name = "README", .class = &readme_class},
    {.name = "floor", .class = &nearest_class, .number = BACKWARD},
    {.name = "ceiling", .class = &nearest_class},
    {.name = "before", .class = &nearest_class, .number = BACKWARD | STRICT},
    {.name = "after", .class = &nearest_class, .number = STRICT},
    {0},
};

const HfNodeClass hf_seek_class = {.kind = HF_NODE_FOLDER, .children = children};
