/* A link, a split reference, or a table's file that would not open: what it points to, and if that is there,
 * its cells and the file itself. */
#include "base/text.h"
#include "table/store_file.h"
#include "tree/branches.h"
#include "tree/report.h"

static HfStoreFile *pointer_of(const HfNode *node) {
    return (HfStoreFile *)hf_node_view(node)->store;
}

static bool open_target(HfNode *folder, GError **error) {
    return hf_store_file_try_open(pointer_of(folder), error);
}

static bool render_target(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    g_autofree char *target = hf_file_address_text(hf_store_file_target(pointer_of(node)));
    hf_put_escaped(out, hf_slice_of(target));
    hf_put_u8(out, '\n');
    return true;
}

static bool render_summary(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    const HfStoreFile *pointer = pointer_of(node);
    g_autofree char *target = hf_file_address_text(hf_store_file_target(pointer));
    HfReport report = {.out = out, .is_json = node->number, .context = node->subject->context};
    hf_report_text(&report, "kind", pointer->is_reference ? "reference" : pointer->is_link ? "link" : "file");
    hf_report_text(&report, "target", target);
    if (pointer->has_split) {
        hf_report_text(&report, "half", pointer->is_top ? "top" : "bottom");
        hf_report_bytes(&report, "split_row", pointer->split.key.row);
    }
    if (pointer->whole)
        hf_report_text(&report, "file", hf_store_as_file(pointer->whole)->source->path);
    else
        hf_report_fault(&report, "file", pointer->error);
    hf_report_finish(&report);
    return true;
}

#define WHOLE_FILE "file"

static HfNode *whole_file_node_new(HfNode *folder) {
    return hf_branch_new(&hf_file_class, folder, &hf_view_borrow(pointer_of(folder)->whole)->subject);
}

static HfNode *lookup_whole_file(HfNode *folder, HfSlice name, GError **error) {
    if (!hf_slice_is(name, WHOLE_FILE))
        return hf_node_not_found(error);
    return hf_check(pointer_of(folder)->error, error) ? whole_file_node_new(folder) : NULL;
}

static bool list_whole_file(HfNode *folder, HfLister *lister, G_GNUC_UNUSED GError **error) {
    if (pointer_of(folder)->whole)
        hf_lister_add(lister, WHOLE_FILE, whole_file_node_new(folder), HF_EMPTY);
    return true;
}

static const HfNodeClass target_class = {.render = render_target}, summary_class = {.render = render_summary};

static const HfChild children[] = {
    {.name = "summary", .class = &summary_class},
    {.name = "summary.json", .class = &summary_class, .number = true},
    {.name = "target", .class = &target_class},
    HF_STORE_CHILDREN,
    {0},
};

const HfNodeClass hf_pointer_class = {.kind = HF_NODE_FOLDER,
                                      .prepare = open_target,
                                      .children = children,
                                      .lookup = lookup_whole_file,
                                      .list = list_whole_file,
                                      .verify = hf_view_verify};
