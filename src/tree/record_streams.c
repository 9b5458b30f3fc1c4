/* records.jsonl and records.csv. A checkpoint is the number of records so far, and the next one's row. */
#include "record/text.h"
#include "tree/branches.h"
#include "tree/stream.h"

typedef struct {
    HfStream base;
    HfRecordText text;
} Stream;

static bool stream_fill(HfStream *base, HfBuffer *out, size_t wanted, GError **error) {
    return hf_record_text_fill(&((Stream *)base)->text, out, wanted,
                               g_get_monotonic_time() + HF_STREAM_PATIENCE, error);
}

static void stream_checkpoint(HfStream *base, HfBuffer *checkpoint) {
    const HfRecordText *text = &((Stream *)base)->text;
    if (text->records.has_record && text->records.row.key.size && !text->owes_header) {
        hf_put_u64(checkpoint, (uint64_t)text->records.done);
        hf_put(checkpoint, text->records.row.key);
    }
}

static void stream_free(HfStream *base) {
    hf_record_text_clear(&((Stream *)base)->text);
    g_free(base);
}

static HfStream *open_stream(HfNode *node, HfSlice checkpoint, GError **error) {
    bool is_csv = node->class == &hf_records_csv_class;
    const HfPlan *plan = hf_node_plan(node, is_csv, error);
    if (!plan)
        return NULL;
    Stream *stream = g_new(Stream, 1);
    stream->base = (HfStream){stream_fill, stream_checkpoint, stream_free};
    hf_record_text_init(&stream->text, plan, is_csv);
    HfReader in = hf_reader(checkpoint);
    stream->text.owes_header &= !checkpoint.size;
    stream->text.records.done = (int64_t)hf_read_u64(&in);
    if (hf_records_seek(&stream->text.records, HF_WHOLE_RANGE, in.rest, error))
        return &stream->base;
    stream_free(&stream->base);
    return NULL;
}

/* At worst each cell is a row, with every field's name. One byte of an array or of Avro can spell a word. */
static HfEstimate estimate(HfNode *node) {
    const HfSchema *schema = hf_node_schema(node, NULL);
    HfWeight weight;
    bool is_cheap = hf_view_weigh(hf_node_view(node), &weight);
    double names = schema && schema->is_open ? HF_MAX_FIELDS / 10.0 : 0;
    for (unsigned i = 0; schema && hf_schema_field(schema, i); i++)
        names += (double)strlen(hf_schema_field(schema, i)->name) + 40;
    return (HfEstimate){is_cheap, weight.cell_bytes * 40 + (weight.cells + 1) * names + 1};
}

const HfNodeClass hf_records_jsonl_class = {.is_listed = hf_node_knows_schema,
                                            .stream = open_stream,
                                            .sizing = HF_SIZE_SCANNED,
                                            .estimate = estimate};
const HfNodeClass hf_records_csv_class = {.is_listed = hf_node_knows_schema,
                                          .stream = open_stream,
                                          .sizing = HF_SIZE_SCANNED,
                                          .estimate = estimate};
