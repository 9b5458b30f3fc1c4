/* verify, stats and errors. */
#include "tree/branches.h"
#include "verify/findings.h"

bool hf_render_verify(HfNode *node, HfBuffer *out, GError **error) {
    g_auto(HfFindings) findings = {0};
    if (!node->parent->class->verify(node->parent, &findings, error))
        return false;
    hf_put_findings(out, &findings);
    return true;
}

static bool render_stats(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    HfContext *context = node->subject->context;
    HfCacheStats cache = hf_cache_stats(context->cache);
    const struct {
        const char *name;
        uint64_t value;
    } lines[] = {
        {"disk_reads", context->traffic.reads},
        {"disk_bytes", context->traffic.bytes},
        {"cache_hits", cache.hits},
        {"cache_misses", cache.misses},
        {"cache_bytes", cache.bytes},
        {"bloom_rejects", context->bloom_rejects},
        {"inodes", context->inodes},
        {"files_opened", context->files_opened},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
        hf_put_format(out, "%s %" PRIu64 "\n", lines[i].name, lines[i].value);
    return true;
}

static bool render_errors(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    hf_context_put_faults(node->subject->context, out);
    return true;
}

const HfNodeClass hf_verify_class = {
    .render = hf_render_verify, .sizing = HF_SIZE_SCANNED, .estimate = hf_view_estimate_report};
const HfNodeClass hf_stats_class = {.render = render_stats, .sizing = HF_SIZE_LIVE};
const HfNodeClass hf_errors_class = {.render = render_errors, .sizing = HF_SIZE_LIVE};
