/* A Hudi log file, as a folder of the HFiles in it. Each is named by the offset at which it begins. */
#include "format/hudi_log.h"

#include "tree/branches.h"

typedef struct {
    HfSubject subject;
    HfSource *source;
} Log;

static HfSource *source_of(const HfNode *folder) {
    return ((Log *)folder->subject)->source;
}

static HfNode *embedded_node_new(HfNode *folder, const HfHudiLogBlock *block) {
    g_autoptr(HfSource) part = hf_source_part(source_of(folder), block->content_offset, block->content_size);
    return hf_file_node_new(folder, part);
}

static bool read_block(const HfNode *folder, uint64_t offset, HfHudiLogBlock *block, GError **error) {
    g_autoptr(GError) tear = NULL;
    bool ok = hf_hudi_log_read(source_of(folder), offset, block, &tear, error);
    if (tear)
        hf_context_report(folder->subject->context, tear);
    return ok;
}

static HfNode *lookup_embedded(HfNode *folder, HfSlice name, GError **error) {
    uint64_t wanted = 0;
    if (!hf_parse_offset(name, &wanted))
        return hf_node_not_found(error);
    HfHudiLogBlock block;
    for (uint64_t offset = 0; offset < MIN(wanted, source_of(folder)->stat.size); offset = block.end) {
        if (!read_block(folder, offset, &block, error))
            return NULL;
        if (block.type == HF_HUDI_HFILE && block.content_offset == wanted)
            return embedded_node_new(folder, &block);
    }
    return hf_node_not_found(error);
}

static bool list_embedded(HfNode *folder, HfLister *lister, GError **error) {
    g_auto(HfBuffer) name = {0};
    HfHudiLogBlock block;
    for (uint64_t offset = hf_lister_resume_number(lister); offset < source_of(folder)->stat.size;
         offset = block.end) {
        if (!read_block(folder, offset, &block, error))
            return false;
        name.size = 0;
        hf_put_offset(&name, block.content_offset);
        if (block.type == HF_HUDI_HFILE &&
            !hf_lister_add_numbered(lister, hf_buffer_text(&name), embedded_node_new(folder, &block), offset))
            break;
    }
    return true;
}

static void log_free(HfSubject *subject) {
    hf_source_unref(((Log *)subject)->source);
    g_free(subject);
}

static const HfNodeClass log_class = {
    .kind = HF_NODE_FOLDER, .lookup = lookup_embedded, .list = list_embedded};

HfNode *hf_hudi_log_node_new(HfContext *context, HfNode *parent, HfSource *source) {
    Log *log = g_new(Log, 1);
    *log = (Log){{context, source->stat, log_free, NULL}, hf_source_ref(source)};
    return hf_branch_new(&log_class, parent, &log->subject);
}

void hf_tree_visit_tears(HfNode *folder, HfFaultVisitor *visit, void *data) {
    HfHudiLogBlock block = {0};
    while (folder->class == &log_class && block.end < source_of(folder)->stat.size) {
        g_autoptr(GError) tear = NULL;
        if (!hf_hudi_log_read(source_of(folder), block.end, &block, &tear, NULL))
            return;
        if (tear)
            visit(data, tear);
    }
}
