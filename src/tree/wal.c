/* The folder that a write-ahead log is. A stream's checkpoint is the offset of an entry. */
#include "tree/branches.h"
#include "tree/stream.h"
#include "tree/wal_view.h"
#include "wal/verify.h"

static const HfNodeClass tsv_class, jsonl_class, markers_class, filtered_class;

typedef struct {
    HfStream base;
    HfWalScan scan;
} Stream;

static bool stream_fill(HfStream *base, HfBuffer *out, size_t wanted, GError **error) {
    HfWalScan *scan = &((Stream *)base)->scan;
    for (size_t end = out->size + wanted; !scan->is_at_end && out->size < end;)
        if (!hf_wal_scan_step(scan, out, error))
            return false;
    return true;
}

static void stream_checkpoint(HfStream *base, HfBuffer *checkpoint) {
    uint64_t offset = hf_wal_checkpoint(((Stream *)base)->scan.reader);
    if (offset)
        hf_put_u64(checkpoint, offset);
}

static void stream_free(HfStream *base) {
    hf_wal_scan_clear(&((Stream *)base)->scan);
    g_free(base);
}

static HfStream *open_stream(HfNode *node, HfSlice checkpoint, GError **error) {
    HfWalReader *reader = hf_node_wal_reader(node, error);
    if (!reader)
        return NULL;
    HfReader in = hf_reader(checkpoint);
    if (checkpoint.size)
        hf_wal_resume(reader, hf_read_u64(&in));
    HfWalLines lines = node->class == &tsv_class     ? HF_WAL_TSV
                       : node->class == &jsonl_class ? HF_WAL_JSONL
                                                     : HF_WAL_MARKERS;
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){{stream_fill, stream_checkpoint, stream_free},
                       {reader, &hf_node_wal_view(node)->filters, .lines = lines}};
    return &stream->base;
}

#define STREAM_CLASS                                                                                         \
    { .stream = open_stream, .sizing = HF_SIZE_SCANNED, .estimate = hf_wal_estimate }

static const HfNodeClass tsv_class = STREAM_CLASS, jsonl_class = STREAM_CLASS, markers_class = STREAM_CLASS;

static HfNode *add_filter(HfNode *folder, HfSlice filter, GError **error) {
    HfWalView *view = hf_wal_view_narrow(hf_node_wal_view(folder));
    g_autoptr(HfNode) node = hf_branch_new(&filtered_class, folder, &view->subject);
    return hf_wal_filters_add(&view->filters, filter, error) ? g_steal_pointer(&node) : NULL;
}

static HfNode *lookup_filter(HfNode *folder, HfSlice name, GError **error) {
    return hf_lookup_filter(folder, name, add_filter, error);
}

static bool render_readme(G_GNUC_UNUSED HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    hf_put_text(out,
                "Any path of filters below this folder holds cells.tsv, cells.jsonl and markers, narrowed.\n"
                "\n"
                "    table=NAME  region=NAME\n"
                "    from=ROW  to=ROW  prefix=BYTES  row=ROW    from is inclusive, to exclusive\n"
                "    column=FAMILY   or FAMILY:QUALIFIER; may be repeated\n"
                "\n"
                "For example: cat table=people/row=user0042/cells.tsv\n");
    return true;
}

static bool verify_log(HfNode *folder, HfFindings *findings, GError **error) {
    HfSource *source = hf_node_wal_source(folder, error);
    return source && hf_wal_verify(folder->subject->context, source, findings, error);
}

#define STREAMS                                                                                              \
    {.name = "cells.tsv", .class = &tsv_class}, {.name = "cells.jsonl", .class = &jsonl_class}, {            \
        .name = "markers", .class = &markers_class                                                           \
    }

static const HfNodeClass readme_class = {.render = render_readme};
static const HfChild scan_children[] = {{.name = "README", .class = &readme_class}, {0}};
static const HfChild filtered_children[] = {STREAMS, {0}};

static const HfNodeClass filtered_class = {
    .kind = HF_NODE_FOLDER, .children = filtered_children, .lookup = lookup_filter};
static const HfNodeClass scan_class = {
    .kind = HF_NODE_FOLDER, .children = scan_children, .lookup = lookup_filter};
static const HfNodeClass verify_class = {
    .render = hf_render_verify, .sizing = HF_SIZE_SCANNED, .estimate = hf_wal_estimate};

static const HfChild children[] = {
    {.name = "summary", .class = &hf_wal_summary_class},
    {.name = "summary.json", .class = &hf_wal_json_summary_class},
    STREAMS,
    {.name = "scan", .class = &scan_class},
    {.name = "verify", .class = &verify_class},
    {.name = "stats", .class = &hf_stats_class},
    {.name = "errors", .class = &hf_errors_class},
    {0},
};

const HfNodeClass hf_wal_class = {.kind = HF_NODE_FOLDER, .children = children, .verify = verify_log};

HfNode *hf_wal_node_new(HfContext *context, HfNode *parent, const char *path, HfStat stat, HfSource *source) {
    return hf_branch_new(&hf_wal_class, parent, &hf_wal_view_new(context, path, stat, source)->subject);
}
