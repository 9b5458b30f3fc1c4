/* The folder that a Hudi partition is, under -o table. */
#include "hudi/store.h"
#include "tree/branches.h"
#include "tree/report.h"

static bool render_summary(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    const HfHudiPartition *partition = hf_store_as_hudi(hf_node_view(node)->store);
    HfReport report = {.out = out, .is_json = node->number, .context = partition->store.context};
    hf_report_text(&report, "kind", "hudi partition");
    hf_report_text(&report, "folder", partition->path);
    hf_report_number(&report, "base_files", partition->base_files);
    hf_report_number(&report, "log_files", partition->log_files);
    hf_report_number(&report, "log_blocks", partition->log_blocks);
    hf_report_number(&report, "size", (int64_t)partition->store.stat.size);
    hf_remarks_visit(&partition->remarks, hf_report_remark, &report);
    hf_report_finish(&report);
    return true;
}

static const HfNodeClass summary_class = {.render = render_summary};

static const HfChild children[] = {
    {.name = "summary", .class = &summary_class},
    {.name = "summary.json", .class = &summary_class, .number = true},
    HF_STORE_CHILDREN,
    {0},
};

const HfNodeClass hf_hudi_partition_class = {
    .kind = HF_NODE_FOLDER, .children = children, .verify = hf_view_verify};
