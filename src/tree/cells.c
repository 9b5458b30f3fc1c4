/* cells.tsv and cells.jsonl. A checkpoint is the number of rows so far, and the next row. */
#include "format/cell_text.h"
#include "query/scan.h"
#include "tree/branches.h"
#include "tree/stream.h"

typedef struct {
    HfStream base;
    HfTextFormat format;
    HfScan scan;
} Stream;

static bool stream_fill(HfStream *base, HfBuffer *out, size_t wanted, GError **error) {
    Stream *stream = (Stream *)base;
    HfScan *scan = &stream->scan;
    int64_t deadline = g_get_monotonic_time() + HF_STREAM_PATIENCE;
    for (size_t end = out->size + wanted; scan->cell && out->size < end;) {
        uint64_t block = scan->cell->block;
        hf_put_cell(out, stream->format, scan->cell);
        if (!hf_scan_next(scan, error))
            return false;
        if (scan->cell && scan->cell->block != block && g_get_monotonic_time() > deadline)
            break;
    }
    return true;
}

static void stream_checkpoint(HfStream *base, HfBuffer *checkpoint) {
    const HfScan *scan = &((Stream *)base)->scan;
    if (scan->cell && scan->starts_row) {
        hf_put_u64(checkpoint, (uint64_t)scan->rows_done);
        hf_put(checkpoint, scan->cell->key.row);
    }
}

static void stream_free(HfStream *base) {
    hf_scan_clear(&((Stream *)base)->scan);
    g_free(base);
}

static bool start(HfScan *scan, HfSlice checkpoint, GError **error) {
    HfReader in = hf_reader(checkpoint);
    scan->rows_done = (int64_t)hf_read_u64(&in);
    return checkpoint.size ? hf_scan_resume(scan, HF_WHOLE_RANGE, in.rest, error)
                           : hf_scan_seek(scan, HF_WHOLE_RANGE, error);
}

static HfStream *open_stream(HfNode *node, HfSlice checkpoint, GError **error) {
    const HfView *view = hf_node_view(node);
    Stream *stream = g_new(Stream, 1);
    stream->base = (HfStream){stream_fill, stream_checkpoint, stream_free};
    stream->format = node->class == &hf_jsonl_class ? HF_TEXT_JSONL : HF_TEXT_TSV;
    HfQuery query = hf_scan_query(view->store, &view->filters);
    hf_scan_init(&stream->scan, &query);
    if (start(&stream->scan, checkpoint, error))
        return &stream->base;
    stream_free(&stream->base);
    return NULL;
}

/* At worst a byte becomes \xNN or \u00NN. The rest of a line is its numbers, its type and its punctuation. */
static HfEstimate estimate(HfNode *node) {
    bool is_json = node->class == &hf_jsonl_class;
    HfWeight weight;
    bool is_cheap = hf_view_weigh(hf_node_view(node), &weight);
    return (HfEstimate){is_cheap,
                        weight.cell_bytes * (is_json ? 6 : 4) + weight.cells * (is_json ? 200 : 20) + 1};
}

const HfNodeClass hf_tsv_class = {.stream = open_stream, .sizing = HF_SIZE_SCANNED, .estimate = estimate};
const HfNodeClass hf_jsonl_class = {.stream = open_stream, .sizing = HF_SIZE_SCANNED, .estimate = estimate};
