/* The folder that an HFile is. */
#include "tree/branches.h"

static const HfChild children[] = {
    {.name = "summary", .class = &hf_file_summary_class},
    {.name = "summary.json", .class = &hf_file_summary_class, .number = true},
    {.name = "trailer", .class = &hf_trailer_class},
    {.name = "fileinfo", .class = &hf_file_info_class},
    {.name = "index", .class = &hf_index_class},
    {.name = "bloom", .class = &hf_blooms_class},
    {.name = "meta", .class = &hf_meta_class},
    {.name = "blocks", .class = &hf_blocks_class},
    {.name = "layout.svg", .class = &hf_layout_class},
    HF_STORE_CHILDREN,
    {0},
};

const HfNodeClass hf_file_class = {.kind = HF_NODE_FOLDER, .children = children, .verify = hf_view_verify};

HfNode *hf_file_node_new(HfNode *parent, HfSource *source) {
    HfStore *store = hf_file_store_new(parent->subject->context, source);
    return hf_branch_new(&hf_file_class, parent, &hf_view_new(store)->subject);
}
